using System.Globalization;

namespace Mpi.FileReading;

/// <summary>Streams the rows of one XLSX sheet.</summary>
internal sealed class XlsxSheet(XmlPart xml, XlsxWorkbook workbook, ReadLimitTracker budget) : SheetRows(budget)
{
    public override bool? Uses1904 => workbook.Uses1904;

    public override bool MoveNext()
    {
        while (xml.Next())
        {
            if (xml.Name == "mergeCell")
                AddMerge(xml["ref"]);
            if (xml.Name != "row")
                continue;

            // Rows and cells may leave out their addresses, and then follow the one before.
            BeginRow(xml["r"] is { } number ? Index(number) : Line + 1);
            var position = -1;
            for (var scope = xml.Scope; xml.NextWithin(scope); )
            {
                if (xml.Name == "c")
                    ReadCell(position = xml["r"] is { } address ? Address(address).Position : position + 1);
            }

            return true;
        }

        return false;
    }

    private static int Index(ReadOnlySpan<char> digits) =>
        int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);

    private static (int Line, int Position) Address(ReadOnlySpan<char> address)
    {
        var (letters, column) = (0, 0);
        for (; letters < address.Length && char.IsAsciiLetter(address[letters]); letters++)
            column = checked((column * 26) + (char.ToUpperInvariant(address[letters]) - 'A' + 1));
        return (letters < address.Length ? Index(address[letters..]) : 0, column - 1);
    }

    private void AddMerge(string? range)
    {
        if (range?.Split(':') is not [var from, var to] || Address(from).Line == Address(to).Line)
            return;

        AddTallMerge(Address(from).Line, Address(from).Position, Address(to).Position);
    }

    private void ReadCell(int position)
    {
        var (type, style, value, formula) = (xml["t"], Index(xml["s"] ?? "0"), "", false);
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            formula |= xml.Name == "f";
            value = xml.Name switch
            {
                "v" => xml.ReadValue(),
                "is" => xml.ReadRichText(),
                _ => value,
            };
        }

        var format = style < workbook.Formats.Count ? workbook.Formats[style] : default;
        if (value.Length == 0)
            SetText(position, formula && type is not ("str" or "inlineStr") ? CellText.Uncalculated : "");
        else if (
            type is null or "n"
            && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        )
            SetNumber(position, number, format);
        else if (type == "b")
            SetText(position, value == "0" ? "FALSE" : "TRUE");
        else
            SetText(position, type == "s" ? workbook.SharedStrings[Index(value)] : value);
    }
}
