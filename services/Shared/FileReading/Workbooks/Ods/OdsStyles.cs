namespace Mpi.FileReading;

/// <summary>What an OpenDocument's styles say about its cells' meaning (OpenDocument 1.3 part 3, 16.29).</summary>
internal sealed class OdsStyles(ReadLimitTracker limitTracker)
{
    private const int MaxAncestors = 100;
    private const int MaxDigits = 20;

    private readonly Dictionary<string, (string? Parent, string? DataStyle)> cellStyles = [];
    private readonly Dictionary<string, (CellFormat Format, string? FirstSection)> dataStyles = [];
    private readonly HashSet<string> hiddenSheetStyles = [];

    public bool HidesSheet(string? style) => style is not null && hiddenSheetStyles.Contains(style);

    /// <summary>The format of a cell style, which is that of its nearest ancestor that has one.</summary>
    public CellFormat FormatOf(string? style)
    {
        for (var depth = 0; style is not null && cellStyles.TryGetValue(style, out var found); depth++)
        {
            if (found.DataStyle is not null)
                return DataFormat(found.DataStyle);
            if (depth == MaxAncestors)
                throw RefusalException.Damaged("workbook");

            style = found.Parent;
        }

        return default;
    }

    /// <summary>Reads the current element if it defines a style, and otherwise leaves the reader where it is.</summary>
    public void ReadIfStyle(XmlPart xml)
    {
        if (xml["name", OdsNamespace.Style] is not { } name)
            return;

        if (xml.Name == "style")
            ReadStyle(xml, name);
        else if (xml.Name is "number-style" or "percentage-style" or "currency-style" or "date-style" or "text-style")
            ReadDataStyle(xml, name);
    }

    /// <summary>
    /// Looks up a number format. One with several sections is stored as its last section, with references to the
    /// others. The first section is preferred.
    /// </summary>
    private CellFormat DataFormat(string name)
    {
        var (format, firstSection) = dataStyles.GetValueOrDefault(name);
        var first = firstSection is null ? default : dataStyles.GetValueOrDefault(firstSection).Format;
        return first == default ? format : first;
    }

    private void ReadStyle(XmlPart xml, string name)
    {
        var family = xml["family", OdsNamespace.Style];
        var parent = xml["parent-style-name", OdsNamespace.Style];
        var dataStyle = xml["data-style-name", OdsNamespace.Style];
        limitTracker.CountText(name.Length + (parent?.Length ?? 0) + (dataStyle?.Length ?? 0));
        if (family == "table-cell")
            cellStyles[name] = (parent, dataStyle);

        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            if (xml.Name == "table-properties" && xml["display", OdsNamespace.Table] == "false")
                hiddenSheetStyles.Add(name);
        }
    }

    private void ReadDataStyle(XmlPart xml, string name)
    {
        var kind = xml.Name;
        var (hasDay, hasYear, hasPercentSign, digits) = (false, false, false, 0);
        string? currency = null,
            firstSection = null;
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            hasDay |= xml.Name is "day" or "day-of-week";
            hasYear |= xml.Name == "year";
            switch (xml.Name)
            {
                case "number" when xml["decimal-places", OdsNamespace.Number] == "0":
                    digits = XmlPart.ParseCount(xml["min-integer-digits", OdsNamespace.Number]) ?? 0;
                    break;
                case "currency-symbol":
                    currency = MessageText.Excerpt(xml.ReadValue().Trim()) is { Length: > 0 } symbol ? symbol : null;
                    break;
                case "text":
                    var text = xml.ReadValue();
                    hasPercentSign |= text.Contains('%');
                    currency ??= CurrencyMark.InText(text);
                    break;
                case "map":
                    firstSection ??= xml["apply-style-name", OdsNamespace.Style];
                    break;
            }
        }

        var format = kind switch
        {
            "percentage-style" => new CellFormat(NumberDisplay.Percentage),
            "date-style" => new CellFormat(hasYear && !hasDay ? NumberDisplay.Month : NumberDisplay.Date),
            _ when hasPercentSign => new CellFormat(NumberDisplay.PercentSign),
            _ => new CellFormat(NumberDisplay.Plain, digits is > 1 and <= MaxDigits ? digits : 0, currency),
        };
        limitTracker.CountText(name.Length + (firstSection?.Length ?? 0) + (currency?.Length ?? 0));
        dataStyles[name] = (format, firstSection);
    }
}
