namespace Mpi.FileReading;

/// <summary>
/// Reads an OpenDocument spreadsheet (OpenDocument 1.3 part 3), from a ZIP or from one flat XML file.
/// </summary>
/// <param name="stylesPart">Null in a flat file, whose content holds all its styles.</param>
internal sealed class OdsWorkbook(SourceFile content, SourceFile? stylesPart, ReadLimitTracker limitTracker)
    : WorkbookReader("ODS")
{
    private readonly OdsStyles styles = new(limitTracker);
    private bool uses1904DateSystem;

    public override IEnumerable<SheetRows> Sheets()
    {
        if (stylesPart is not null)
        {
            using var part = new XmlPart(stylesPart, limitTracker);
            while (part.Next())
                styles.ReadIfStyle(part);
        }

        // Read to the end of the XML, so that a truncated file is detected.
        using var xml = new XmlPart(content, limitTracker);
        while (xml.Next())
        {
            if (xml.Name != "spreadsheet")
            {
                styles.ReadIfStyle(xml);
                continue;
            }

            foreach (var sheet in ReadSpreadsheet(xml))
                yield return sheet;
        }
    }

    protected override RefusalException Explain(Exception error) =>
        stylesPart is null ? ExplainWithPosition(error) : base.Explain(error);

    /// <summary>
    /// LibreOffice keeps the cells that formulas take from other files in tables named 'address'#Sheet.
    /// </summary>
    private static bool IsLinkCache(string name) =>
        name.StartsWith('\'') && name.Contains("'#", StringComparison.Ordinal);

    private static bool Is1904(string? nullDate) =>
        nullDate?.Split('T')[0] switch
        {
            null or "1899-12-30" => false,
            "1904-01-01" => true,
            _ => throw new RefusalException(
                "unsupported-format",
                "The workbook counts its dates from "
                    + $"{MessageText.Excerpt(nullDate)}. Only the 1900 and 1904 date systems are read. Send the data as CSV."
            ),
        };

    private IEnumerable<SheetRows> ReadSpreadsheet(XmlPart xml)
    {
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            var name = xml["name", OdsNamespace.Table] ?? "";
            if (xml.Name == "table" && !IsLinkCache(name))
            {
                limitTracker.CountSheet();
                var sheet = new OdsSheet(xml, styles, uses1904DateSystem, limitTracker)
                {
                    Name = name.Length > 0 ? MessageText.Excerpt(name) : "unnamed",
                    IsHidden = styles.HidesSheet(xml["style-name", OdsNamespace.Table]),
                };
                yield return sheet;
                sheet.SkipRest();
            }
            else if (xml.Name == "null-date")
            {
                uses1904DateSystem = Is1904(xml["date-value", OdsNamespace.Table]);
            }
            else if (xml.Name != "calculation-settings")
            {
                // Tracked changes and DDE links hold cells and tables that are not the workbook's data.
                xml.Skip();
            }
        }
    }
}
