namespace Mpi.FileReading;

/// <summary>Reads SpreadsheetML, the single XML file that Excel calls "XML Spreadsheet 2003".</summary>
internal sealed class SpreadsheetMLWorkbook(SourceFile file, ReadLimitTracker limitTracker) : WorkbookReader("XML")
{
    private const string Namespace = "urn:schemas-microsoft-com:office:spreadsheet";
    private const string DefaultStyle = "Default";
    private const int MaxAncestors = 100;

    private readonly Dictionary<string, (string? Parent, CellFormat? Format)> styles = [];

    public bool Uses1904DateSystem { get; private set; }

    /// <summary>Excel writes attributes with the ss prefix. Other writers may leave it out.</summary>
    public static string? Attribute(XmlPart xml, string name) => xml[name, Namespace] ?? xml[name];

    public override IEnumerable<SheetRows> Sheets()
    {
        // Read to the end of the XML, so that a truncated file is detected.
        using var xml = new XmlPart(file, limitTracker);
        var hasSheets = false;
        while (xml.Next())
        {
            if (xml.Name == "Style")
            {
                ReadStyle(xml);
            }
            else if (xml.Name == "Date1904" && xml.ReadValue().Trim() is not ("0" or "False" or "false"))
            {
                // The dates of any earlier sheet have already been read in the other system.
                if (hasSheets)
                    throw RefusalException.Damaged("workbook");

                Uses1904DateSystem = true;
            }
            else if (xml.Name == "Worksheet")
            {
                limitTracker.CountSheet();
                hasSheets = true;
                var name = MessageText.Excerpt(Attribute(xml, "Name") ?? "unnamed");
                var sheet = new SpreadsheetMLSheet(xml, this, limitTracker) { Name = name };
                yield return sheet;
                sheet.SkipRest();
            }
        }
    }

    /// <summary>The format of a style, which is that of its nearest ancestor that has one.</summary>
    public CellFormat FormatOf(string? style, int line)
    {
        for (var depth = 0; style is not (null or DefaultStyle); depth++)
        {
            if (depth == MaxAncestors || !styles.TryGetValue(style, out var found))
            {
                throw new RefusalException(
                    "damaged-file",
                    $"A cell has the style '{MessageText.Excerpt(style)}', which "
                        + "the workbook does not define. Export it again and send the new file.",
                    line
                );
            }

            if (found.Format is { } format)
                return format;

            style = found.Parent;
        }

        return styles.GetValueOrDefault(DefaultStyle).Format ?? default;
    }

    protected override RefusalException Explain(Exception error) => ExplainWithPosition(error);

    private void ReadStyle(XmlPart xml)
    {
        var (id, parent) = (Attribute(xml, "ID") ?? "", Attribute(xml, "Parent"));
        CellFormat? format = null;
        for (var scope = xml.Scope; xml.NextWithin(scope); )
        {
            if (xml.Name == "NumberFormat")
                format = CellFormat.ParseNameOrCode(Attribute(xml, "Format") ?? "General");
        }

        limitTracker.CountText(id.Length + (parent?.Length ?? 0));
        styles[id] = (parent, format);
    }
}
