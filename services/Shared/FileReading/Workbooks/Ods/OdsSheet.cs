namespace Mpi.FileReading;

/// <summary>Streams the rows of one OpenDocument table (OpenDocument 1.3 part 3, 9.1).</summary>
/// <remarks>
/// A row or cell may have a repeat count. Blank repeats are skipped. Filled ones count against the expansion limit,
/// because a few bytes could otherwise produce millions of cells.
/// </remarks>
internal sealed class OdsSheet(XmlPart xml, OdsStyles styles, bool uses1904DateSystem, ReadLimitTracker limitTracker)
    : SheetRows(limitTracker)
{
    private readonly ColumnStyles columnStyles = new(limitTracker);
    private readonly OdsCellText cellText = new(xml, limitTracker);

    /// <summary>Null once the table's end has been reached.</summary>
    private int? scope = xml.Scope;
    private int lastLine,
        repeatsLeft;

    public override bool? Uses1904DateSystem => uses1904DateSystem;

    public override bool MoveNext()
    {
        if (repeatsLeft > 0)
        {
            repeatsLeft--;
            RepeatRow();
            return true;
        }

        while (xml.NextWithin(scope))
        {
            if (xml.Name == "table-column")
            {
                columnStyles.Add(Count("number-columns-repeated"), xml["default-cell-style-name", OdsNamespace.Table]);
            }
            else if (xml.Name == "table-row")
            {
                ReadRow();
                if (Width > 0)
                    return true;
            }
            else if (!IsGroup(xml.Name))
            {
                xml.Skip();
            }
        }

        scope = null;
        return false;
    }

    public void SkipRest() => xml.SkipRest(scope);

    private static bool IsGroup(string element) =>
        element
            is "table-rows"
                or "table-row-group"
                or "table-header-rows"
                or "table-columns"
                or "table-column-group"
                or "table-header-columns";

    /// <summary>OpenOffice stores a failed formula as the number 0, and only its text shows the error.</summary>
    private static bool ShowsError(string? text) =>
        text is not null && (text.StartsWith("Err:", StringComparison.Ordinal) || IsNamedError(text));

    private static bool IsNamedError(string text) => text is ['#', not '#', ..] && CellText.IsSpreadsheetError(text);

    private int Count(string attribute) =>
        XmlPart.ParseCount(xml[attribute, OdsNamespace.Table]) switch
        {
            0 => throw RefusalException.Damaged("workbook"),
            var count => count ?? 1,
        };

    private void ReadRow()
    {
        var rows = Count("number-rows-repeated");
        var rowStyle = xml["default-cell-style-name", OdsNamespace.Table];
        BeginRow(checked(lastLine + 1));
        lastLine = checked(lastLine + rows);

        var (position, characters) = (0, 0L);
        for (var rowScope = xml.Scope; xml.NextWithin(rowScope); )
        {
            // A covered cell lies under a merged one. It may keep an old value, which nobody sees.
            var columns = xml.Name is "table-cell" or "covered-table-cell" ? Count("number-columns-repeated") : 0;
            if (xml.Name == "table-cell")
                characters += ReadCells(position, columns, rowStyle);
            else
                xml.Skip();
            position = checked(position + columns);
        }

        repeatsLeft = Width > 0 ? rows - 1 : 0;
        LimitTracker.CountExpandedBytes(repeatsLeft * (characters + Width));
    }

    /// <returns>How many characters the cell and its repeats hold.</returns>
    private long ReadCells(int position, int columns, string? rowStyle)
    {
        if (Count("number-rows-spanned") > 1)
            AddVerticalMerge(Line, position, checked(position + Count("number-columns-spanned") - 1));

        var ownStyle = xml["style-name", OdsNamespace.Table] ?? rowStyle;
        var value = ReadValue();
        if (value.Content.Length == 0)
            return 0;

        LimitTracker.CountExpandedBytes(
            (Math.Min(columns, LimitTracker.Limits.MaxColumns) - 1L) * (value.Content.Length + 1)
        );

        // Repeats are set one by one, because each may take another format from its column.
        for (var offset = 0; offset < columns; offset++)
            SetCell(position + offset, value, ownStyle ?? columnStyles[position + offset]);
        return (long)columns * value.Content.Length;
    }

    private Value ReadValue()
    {
        var type = xml["value-type", OdsNamespace.Office];
        var currency = xml["currency", OdsNamespace.Office];
        var isFormula = xml["formula", OdsNamespace.Table] is not null;
        var isError = type == "error" || xml["value-type", OdsNamespace.Calc] == "error";
        var stored = type switch
        {
            null => null,
            "float" or "percentage" or "currency" => xml["value", OdsNamespace.Office],
            _ => xml[$"{type}-value", OdsNamespace.Office],
        };
        var shown = cellText.Read(Line);

        if (isError || (isFormula && ShowsError(shown)))
            return new Value("string", shown is not null && IsNamedError(shown) ? shown : "#VALUE!");
        if (!string.IsNullOrEmpty(stored))
            return new Value(type, stored, type == "currency" && currency is { Length: > 0 } ? currency : null);

        // A formula whose result is empty text has an empty paragraph, or says that its type is text.
        var hasResult = type == "string" || (type is null ? shown is not null : !string.IsNullOrEmpty(shown));
        return new Value("string", isFormula && !hasResult ? CellText.Uncalculated : shown ?? "");
    }

    private void SetCell(int position, Value value, string? style)
    {
        switch (value.Type)
        {
            case "float" or "percentage" or "currency":
                SetXmlNumber(position, value.Content, NumberFormat(value, style));
                break;
            case "date":
                SetIsoDate(position, value.Content, styles.FormatOf(style));
                break;
            case "boolean":
                SetText(position, value.Content is "true" or "1" ? "TRUE" : "FALSE");
                break;
            default:
                SetText(position, value.Content);
                break;
        }
    }

    private CellFormat NumberFormat(Value value, string? style) =>
        value switch
        {
            { Type: "percentage" } => new CellFormat(NumberDisplay.Percentage),
            { Currency: { } code } => new CellFormat(NumberDisplay.Plain, Currency: code),
            _ => styles.FormatOf(style),
        };

    /// <param name="Type">The cell's office:value-type.</param>
    private readonly record struct Value(string? Type, string Content, string? Currency = null);
}
