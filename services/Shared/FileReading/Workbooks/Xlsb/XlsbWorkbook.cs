namespace Mpi.FileReading;

/// <summary>Reads an Excel binary workbook (MS-XLSB): an XLSX package whose parts are records instead of XML.</summary>
/// <remarks>
/// ExcelDataReader is not used here: it does not expose the date system, and has no limit on memory.
/// </remarks>
internal sealed class XlsbWorkbook(OfficePackage package, ReadLimitTracker limitTracker) : WorkbookReader("XLSB")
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

        // Some writers keep the link when there are no strings. A cell that needs one then fails.
        if (links.Find(link => link.Kind == "sharedStrings").Target is { } strings && package.Has(strings))
            ReadSharedStrings(strings);
        if (links.Find(link => link.Kind == "styles").Target is { } styles)
            ReadFormats(styles);

        var byId = links.ToDictionary(link => link.Id);
        foreach (var (name, id, hidden) in sheets.Where(sheet => byId[sheet.Id].Kind != "chartsheet"))
        {
            var file = package.Take(byId[id].Target);
            using var part = new XlsbPart(file, limitTracker);
            var sheet = new XlsbSheet(part, this, limitTracker) { Name = name, IsHidden = hidden };
            yield return sheet;
            if (!sheet.WasRead)
                file.Verify();
        }
    }

    private List<(string Name, string Id, bool Hidden)> ReadSheetList(string path)
    {
        var sheets = new List<(string, string, bool)>();
        using var part = new XlsbPart(package[path], limitTracker);
        while (part.Next())
        {
            if (part.Type == XlsbRecord.WbProp)
                Uses1904DateSystem = (part.ReadInt32() & 1) != 0;
            if (part.Type != XlsbRecord.BundleSh)
                continue;

            // The fields are the visibility, the tab's number, the relationship and the name.
            var hidden = part.ReadInt32() != 0;
            part.ReadInt32();
            var id = part.ReadString();
            var name = MessageText.Excerpt(part.ReadString());
            limitTracker.CountText(id.Length + name.Length);

            // A macro module has no relationship, and no cells.
            if (id.Length > 0)
                sheets.Add((name, id, hidden));
        }

        return sheets;
    }

    private void ReadSharedStrings(string path)
    {
        using var part = new XlsbPart(package[path], limitTracker);
        while (part.Next())
        {
            if (part.Type != XlsbRecord.SstItem)
                continue;

            SharedStrings.Add(part.ReadRichString());
            limitTracker.CountText(SharedStrings[^1].Length);
        }
    }

    private void ReadFormats(string path)
    {
        var custom = new Dictionary<int, CellFormat>();
        var ids = new List<int>();
        var inCellStyles = false;
        using var part = new XlsbPart(package[path], limitTracker);
        while (part.Next())
        {
            switch (part.Type)
            {
                case XlsbRecord.Fmt:
                    limitTracker.CountText(0);
                    var id = part.ReadUInt16();
                    custom[id] = CellFormat.Parse(id, part.ReadString());
                    break;

                // Named styles have records of the same type in another list.
                case XlsbRecord.BeginCellXfs
                or XlsbRecord.EndCellXfs:
                    inCellStyles = part.Type == XlsbRecord.BeginCellXfs;
                    break;

                // The format's id follows that of the parent style.
                case XlsbRecord.Xf when inCellStyles:
                    limitTracker.CountText(0);
                    part.ReadUInt16();
                    ids.Add(part.ReadUInt16());
                    break;
            }
        }

        Formats.AddRange(ids.Select(id => custom.GetValueOrDefault(id, CellFormat.BuiltIn(id))));
    }
}
