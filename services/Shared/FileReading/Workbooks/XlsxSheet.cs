using System.Globalization;

namespace Mpi.FileReading;

/// <summary>Streams the rows of one XLSX sheet.</summary>
internal sealed class XlsxSheet(XmlPart xml, XlsxWorkbook workbook, ReadLimitTracker limitTracker)
    : SheetRows(limitTracker)
{
    public override bool? Uses1904DateSystem => workbook.Uses1904DateSystem;

    public override bool MoveNext()
    {
        while (xml.Next())
        {
            if (xml.Name == "mergeCell")
                AddMerge(xml["ref"]);
            if (xml.Name != "row")
                continue;

            // A row or cell may omit its address, in which case it follows the previous one.
            BeginRow(xml["r"] is { } number ? ParseIndex(number) : Line + 1);
            var position = -1;
            for (var scope = xml.Scope; xml.NextWithin(scope); )
            {
                if (xml.Name != "c")
                    continue;

                position = xml["r"] is { } address ? ParseAddress(address).Position : position + 1;
                ReadCell(position);
            }

            return true;
        }

        return false;
    }

    private static int ParseIndex(ReadOnlySpan<char> digits) =>
        int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);

    /// <summary>Parses an address such as B7 into its one-based line and zero-based column.</summary>
    private static (int Line, int Position) ParseAddress(ReadOnlySpan<char> address)
    {
        var (letters, column) = (0, 0);
        for (; letters < address.Length && char.IsAsciiLetter(address[letters]); letters++)
            column = checked((column * 26) + (char.ToUpperInvariant(address[letters]) - 'A' + 1));
        return (letters < address.Length ? ParseIndex(address[letters..]) : 0, column - 1);
    }

    private void AddMerge(string? range)
    {
        if (range?.Split(':') is not [var from, var to] || ParseAddress(from).Line == ParseAddress(to).Line)
            return;

        AddVerticalMerge(ParseAddress(from).Line, ParseAddress(from).Position, ParseAddress(to).Position);
    }

    /// <summary>Reads one cell, which is a <c>c</c> element.</summary>
    /// <remarks>
    /// Attribute <c>s</c> is the index of the cell's style. Attribute <c>t</c> is its type: "n" or none for a number,
    /// "b" for a Boolean, "s" for an index into the shared strings, "str" for a formula's text result, and "inlineStr"
    /// for text stored in the cell. The child elements are <c>f</c> (formula), <c>v</c> (value) and <c>is</c> (inline
    /// string).
    /// </remarks>
    private void ReadCell(int position)
    {
        var type = xml["t"];
        var style = ParseIndex(xml["s"] ?? "0");
        var value = "";
        var hasFormula = false;
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            hasFormula |= xml.Name == "f";
            value = xml.Name switch
            {
                "v" => xml.ReadValue(),
                "is" => xml.ReadRichText(),
                _ => value,
            };
        }

        var format = style < workbook.Formats.Count ? workbook.Formats[style] : default;
        if (value.Length == 0)
            SetText(position, hasFormula && type is not ("str" or "inlineStr") ? CellText.Uncalculated : "");
        else if (
            type is null or "n"
            && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        )
            SetNumber(position, number, format);
        else if (type == "b")
            SetText(position, value == "0" ? "FALSE" : "TRUE");
        else
            SetText(position, type == "s" ? workbook.SharedStrings[ParseIndex(value)] : value);
    }
}
