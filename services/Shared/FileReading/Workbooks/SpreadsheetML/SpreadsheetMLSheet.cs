namespace Mpi.FileReading;

/// <summary>Streams the rows of one SpreadsheetML worksheet.</summary>
/// <remarks>
/// A row, column or cell follows the one before, unless its Index (counted from 1) moves it further on.
/// </remarks>
internal sealed class SpreadsheetMLSheet(XmlPart xml, SpreadsheetMLWorkbook workbook, ReadLimitTracker limitTracker)
    : SheetRows(limitTracker)
{
    private readonly ColumnStyles columnStyles = new(limitTracker);

    /// <summary>Null once the worksheet's end has been reached.</summary>
    private int? scope = xml.Scope;
    private int lastLine;
    private string? tableStyle;

    public override bool? Uses1904DateSystem => workbook.Uses1904DateSystem;

    public override bool MoveNext()
    {
        while (xml.NextWithin(scope))
        {
            switch (xml.Name)
            {
                case "Table":
                    tableStyle = Attribute("StyleID");
                    break;
                case "Column":
                    columnStyles.Add(Index(after: columnStyles.Count) - 1 - columnStyles.Count, style: null);
                    columnStyles.Add(checked(1 + Count("Span")), Attribute("StyleID"));
                    break;
                case "Row":
                    ReadRow();
                    return true;
                case "Visible":
                    IsHidden = xml.ReadValue().Trim() is "SheetHidden" or "SheetVeryHidden";
                    break;
                case not "WorksheetOptions":
                    xml.Skip();
                    break;
            }
        }

        scope = null;
        return false;
    }

    public void SkipRest() => xml.SkipRest(scope);

    private string? Attribute(string name) => SpreadsheetMLWorkbook.Attribute(xml, name);

    private int Count(string name) => XmlPart.ParseCount(Attribute(name)) ?? 0;

    private int Index(int after)
    {
        var index = XmlPart.ParseCount(Attribute("Index")) ?? checked(after + 1);
        if (index > after)
            return index;

        throw new RefusalException(
            "damaged-file",
            $"A {xml.Name} has the index {index}, which overlaps the one "
                + "before it. Export the workbook again and send the new file.",
            Line > 0 ? Line : null
        );
    }

    private void ReadRow()
    {
        BeginRow(Index(after: lastLine));

        // Span counts further rows that have the same formatting and no cells.
        lastLine = checked(Line + Count("Span"));
        var rowStyle = Attribute("StyleID");
        var lastColumn = 0;
        for (var rowScope = xml.Scope; xml.NextWithin(rowScope); )
        {
            if (xml.Name != "Cell")
                continue;

            var column = Index(after: lastColumn);
            lastColumn = checked(column + Count("MergeAcross"));
            if (Count("MergeDown") > 0)
                AddVerticalMerge(Line, column - 1, lastColumn - 1);
            ReadCell(column - 1, Attribute("StyleID") ?? rowStyle ?? columnStyles[column - 1] ?? tableStyle);
        }
    }

    private void ReadCell(int position, string? style)
    {
        var isFormula = Attribute("Formula") is { Length: > 0 };
        string? type = null;
        var value = "";
        for (var cellScope = xml.Scope; xml.NextWithin(cellScope); )
        {
            // A comment has a Data element of its own, which is not the cell's.
            if (xml.Name == "Data")
                (type, value) = (Attribute("Type"), xml.ReadValue());
            else
                xml.Skip();
        }

        if (type == "Error")
            SetText(position, CellText.IsSpreadsheetError(value) ? value : "#VALUE!");
        else if (string.IsNullOrWhiteSpace(value))
            SetText(position, isFormula && type != "String" ? CellText.Uncalculated : "");
        else if (type == "Number")
            SetXmlNumber(position, value, workbook.FormatOf(style, Line));
        else if (type == "DateTime")
            SetIsoDate(position, value.Trim(), workbook.FormatOf(style, Line));
        else if (type == "Boolean")
            SetText(position, value.Trim() is "0" or "false" ? "FALSE" : "TRUE");
        else
            SetText(position, value);
    }
}
