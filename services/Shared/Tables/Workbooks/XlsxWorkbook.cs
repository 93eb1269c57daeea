using System.Globalization;

namespace Mpi.Tables;

/// <summary>Reads an XLSX or XLSM package (ECMA-376).</summary>
/// <remarks>
/// ExcelDataReader is not used here: it reads a formula without a result as a blank cell, does not tell the date system,
/// and puts no bound on what it inflates or keeps.
/// </remarks>
internal sealed class XlsxWorkbook
{
    private readonly Dictionary<string, SourceFile> files = new(StringComparer.OrdinalIgnoreCase);
    private readonly Budget budget;

    private XlsxWorkbook(ZipContainer zip, Budget budget)
    {
        this.budget = budget;
        foreach (var file in zip.Files)
            files.TryAdd(file.Name.Replace('\\', '/').TrimStart('/'), file);
    }

    public bool Uses1904 { get; private set; }

    public List<string> SharedStrings { get; } = [];

    /// <summary>By the style number that a cell carries.</summary>
    public List<CellFormat> Formats { get; } = [];

    /// <returns>False when the ZIP is not an office document, and so is an archive of files.</returns>
    public static bool TryRead(ZipContainer zip, string name, TableBuilder table)
    {
        var workbook = new XlsxWorkbook(zip, table.Budget);
        var files = workbook.files;
        if (files.ContainsKey("mimetype") && files.ContainsKey("content.xml"))
            table.SkipFormat("an OpenDocument file");
        else if (files.ContainsKey("xl/workbook.bin"))
            table.SkipFormat("a binary workbook (XLSB)");
        else if (files.ContainsKey("word/document.xml") || files.ContainsKey("ppt/presentation.xml"))
            table.SkipFormat("a Word or PowerPoint document");
        else if (files.ContainsKey("_rels/.rels") || files.ContainsKey("[Content_Types].xml"))
            workbook.Read(name, table);
        else
            return false;

        return true;
    }

    private void Read(string name, TableBuilder table)
    {
        try
        {
            var path = Relationships("").First(link => link.Kind == "officeDocument").Target;
            var links = Relationships(path);
            var sheets = ReadSheetList(path);
            if (links.Find(link => link.Kind == "sharedStrings").Target is { } strings)
                ReadSharedStrings(strings);
            if (links.Find(link => link.Kind == "styles").Target is { } styles)
                ReadFormats(styles);

            var byId = links.ToDictionary(link => link.Id);
            foreach (var (sheet, id, hidden) in sheets.Where(sheet => byId[sheet.Id].Kind != "chartsheet"))
            {
                // Each part was charged once, so a second sheet may not name the same one.
                var file = files.Remove(byId[id].Target, out var part) ? part : throw RefusalException.Damaged("workbook");
                if (!ReadSheet(file, SourceFile.Join(name, sheet), hidden, table))
                    file.Verify();
            }
        }
        catch (Exception error)
        {
            throw RefusalException.From(error, "workbook");
        }
    }

    private bool ReadSheet(SourceFile file, string part, bool hidden, TableBuilder table)
    {
        using var xml = new XmlPart(file, budget);
        return new XlsxSheet(xml, this, budget).ReadInto(table, part, "XLSX", hidden);
    }

    private List<(string Id, string Kind, string Target)> Relationships(string path)
    {
        var folder = path[..(path.LastIndexOf('/') + 1)];
        var links = new List<(string, string, string)>();
        using var xml = new XmlPart(files[$"{folder}_rels/{path[folder.Length..]}.rels"], budget);
        while (xml.Next())
        {
            if (xml.Name != "Relationship" || (xml["Id"], xml["Type"], xml["Target"]) is not ({ } id, { } type, { } target))
                continue;

            budget.SpendText(id.Length + type.Length + folder.Length + target.Length);
            links.Add((id, type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target)));
        }

        return links;
    }

    private static string Resolve(string folder, string target)
    {
        var names = new List<string>();
        foreach (var name in (target.StartsWith('/') ? target : folder + target).Split('/', '\\'))
        {
            if (name == ".." && names.Count > 0)
                names.RemoveAt(names.Count - 1);
            else if (name is not ("" or "."))
                names.Add(name);
        }

        return string.Join('/', names);
    }

    private List<(string Name, string Id, bool Hidden)> ReadSheetList(string path)
    {
        var sheets = new List<(string, string, bool)>();
        using var xml = new XmlPart(files[path], budget);
        while (xml.Next())
        {
            if (xml.Name == "workbookPr")
                Uses1904 |= xml["date1904"] is "1" or "true";
            if (xml.Name != "sheet" || xml.RelationshipId is not { Length: > 0 } id)
                continue;

            budget.SpendText(id.Length);
            sheets.Add((Wording.Excerpt(xml["name"]), id, xml["state"] is "hidden" or "veryHidden"));
        }

        return sheets;
    }

    private void ReadSharedStrings(string path)
    {
        // Some writers keep the link when there are no strings. A cell that needs one then fails.
        if (!files.TryGetValue(path, out var file))
            return;

        using var xml = new XmlPart(file, budget);
        while (xml.Next())
        {
            if (xml.Name != "si")
                continue;

            SharedStrings.Add(xml.ReadRichText());
            budget.SpendText(SharedStrings[^1].Length);
        }
    }

    private void ReadFormats(string path)
    {
        var custom = new Dictionary<int, CellFormat>();
        var ids = new List<int>();
        using var xml = new XmlPart(files[path], budget);
        while (xml.Next())
        {
            // Conditional and named styles have elements of the same names in other lists.
            var scope = xml.Name is "numFmts" or "cellXfs" ? xml.Scope : null;
            while (xml.NextWithin(scope))
            {
                budget.SpendText(0);
                var id = int.Parse(xml["numFmtId"] ?? "0", CultureInfo.InvariantCulture);
                if (xml.Name == "numFmt")
                    custom[id] = CellFormat.Parse(xml["formatCode"] ?? "");
                else if (xml.Name == "xf")
                    ids.Add(id);
            }
        }

        Formats.AddRange(ids.Select(id => custom.GetValueOrDefault(id, CellFormat.BuiltIn(id))));
    }
}
