using System.Globalization;

namespace Mpi.FileReading;

/// <summary>Reads an XLSX or XLSM package (ECMA-376).</summary>
/// <remarks>
/// ExcelDataReader is not used here: it reads a formula without a result as a blank cell, does not expose the date
/// system, and has no limit on how much it decompresses or keeps in memory.
/// </remarks>
internal sealed class XlsxWorkbook(OfficePackage package, ReadLimitTracker limitTracker) : WorkbookReader("XLSX")
{
    public bool Uses1904DateSystem { get; private set; }

    public List<string> SharedStrings { get; } = [];

    /// <summary>The number formats, indexed by a cell's style number.</summary>
    public List<CellFormat> Formats { get; } = [];

    public override IEnumerable<SheetRows> Sheets()
    {
        var path = package.MainPart();
        var links = package.Relationships(path);
        var sheets = ReadSheetList(path);
        if (links.Find(link => link.Kind == "sharedStrings").Target is { } strings)
            ReadSharedStrings(strings);
        if (links.Find(link => link.Kind == "styles").Target is { } styles)
            ReadFormats(styles);

        var byId = links.ToDictionary(link => link.Id);
        foreach (var (name, id, hidden) in sheets.Where(sheet => byId[sheet.Id].Kind != "chartsheet"))
        {
            var file = package.Take(byId[id].Target);
            using var xml = new XmlPart(file, limitTracker);
            var sheet = new XlsxSheet(xml, this, limitTracker) { Name = name, IsHidden = hidden };
            yield return sheet;
            if (!sheet.WasRead)
                file.Verify();
        }
    }

    private List<(string Name, string Id, bool Hidden)> ReadSheetList(string path)
    {
        var sheets = new List<(string, string, bool)>();
        using var xml = new XmlPart(package[path], limitTracker);
        while (xml.Next())
        {
            if (xml.Name == "workbookPr")
                Uses1904DateSystem |= xml["date1904"] is "1" or "true";
            if (xml.Name != "sheet" || xml.RelationshipId is not { Length: > 0 } id)
                continue;

            limitTracker.CountText(id.Length);
            sheets.Add((MessageText.Excerpt(xml["name"]), id, xml["state"] is "hidden" or "veryHidden"));
        }

        return sheets;
    }

    private void ReadSharedStrings(string path)
    {
        // Some writers keep the link when there are no strings. A cell that needs one then fails.
        if (!package.Has(path))
            return;

        using var xml = new XmlPart(package[path], limitTracker);
        while (xml.Next())
        {
            if (xml.Name != "si")
                continue;

            SharedStrings.Add(xml.ReadRichText());
            limitTracker.CountText(SharedStrings[^1].Length);
        }
    }

    private void ReadFormats(string path)
    {
        var custom = new Dictionary<int, CellFormat>();
        var ids = new List<int>();
        using var xml = new XmlPart(package[path], limitTracker);
        while (xml.Next())
        {
            // Conditional and named styles have elements of the same names in other lists.
            var scope = xml.Name is "numFmts" or "cellXfs" ? xml.Scope : null;
            while (xml.NextWithin(scope))
            {
                limitTracker.CountText(0);
                var id = int.Parse(xml["numFmtId"] ?? "0", CultureInfo.InvariantCulture);
                if (xml.Name == "numFmt")
                    custom[id] = CellFormat.Parse(id, xml["formatCode"] ?? "");
                else if (xml.Name == "xf")
                    ids.Add(id);
            }
        }

        Formats.AddRange(ids.Select(id => custom.GetValueOrDefault(id, CellFormat.BuiltIn(id))));
    }
}
