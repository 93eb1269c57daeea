namespace Mpi.FileReading;

/// <summary>Reads text, workbooks and ZIPs of these. The content decides the format; a file's name is never consulted.</summary>
internal static class TableReader
{
    /// <summary>Reads the whole stream and leaves it open. Whatever it holds, the answer is rows or faults, never an exception.</summary>
    public static Table Read(
        Stream seekable,
        TableLayout layout,
        string? password = null,
        TableLimits? limits = null,
        ColumnBuffers? workspace = null
    )
    {
        var budget = new ReadLimitTracker(limits ?? TableLimits.Default, seekable.Length);
        var table = new TableBuilder(layout, budget, workspace ?? new ColumnBuffers());
        try
        {
            budget.CheckFileSize();
            ReadFile(new SourceFile("", seekable), table, password, depth: 0);
            return table.Build();
        }
        catch (Exception error)
        {
            return table.Refuse(RefusalException.From(error, "file"));
        }
    }

    private static void ReadFile(SourceFile file, TableBuilder table, string? password, int depth)
    {
        table.Log.Part = file.Name;
        var head = file.ReadHead(FileSignature.Length);
        if (FileSignature.IsZip(head))
        {
            ReadZip(file, table, password, depth);
        }
        else if (FileSignature.IsCompoundFile(head))
        {
            XlsWorkbook.Read(file, table);
        }
        else if (!table.Layout.ReadsAsVersion1 && MarkupSignature.Of(file) is { } markup)
        {
            ReadMarkup(file, markup, table);
        }
        else if (FileSignature.OtherFormat(head) is { } format)
        {
            file.Verify();
            table.SkipFormat(format);
        }
        else
        {
            TextFile.Read(file, table);
        }
    }

    private static void ReadMarkup(SourceFile file, Markup markup, TableBuilder table)
    {
        switch (markup)
        {
            case Markup.Html:
                HtmlFile.Read(file, table);
                break;
            case Markup.SpreadsheetML:
                new SpreadsheetMLWorkbook(file, table.Budget).ReadInto(table, file.Name);
                break;
            case Markup.FlatOds:
                new OdsWorkbook(file, stylesPart: null, table.Budget).ReadInto(table, file.Name);
                break;
            case Markup.Mhtml:
                file.Verify();
                table.SkipFormat("a single-file web page (MHTML)");
                break;
        }
    }

    private static void ReadZip(SourceFile file, TableBuilder table, string? password, int depth)
    {
        var zip = new ZipContainer(file.Seekable(table.Budget), password, table.Budget);
        if (TryReadDocument(new OfficePackage(zip, table.Budget), file.Name, table))
            return;

        if (depth >= table.Budget.Limits.MaxZipDepth)
        {
            throw new RefusalException(
                "nested-too-deep",
                $"ZIPs are nested deeper than the limit of {table.Budget.Limits.MaxZipDepth}. Put the data files in a single ZIP."
            );
        }

        table.Log.Note(zip.IsEncrypted ? "Opened as an encrypted ZIP." : "Opened as a ZIP.");
        foreach (var entry in zip.Files.Where(entry => !IsSystemFile(entry.Name)))
            ReadFile(entry with { Name = SourceFile.Join(file.Name, entry.Name) }, table, password, depth + 1);
    }

    /// <returns>False when the ZIP is not an office document, and so is an archive of files.</returns>
    private static bool TryReadDocument(OfficePackage package, string name, TableBuilder table)
    {
        var version1 = table.Layout.ReadsAsVersion1;
        if (!version1 && OdsPackage.IsSpreadsheet(package))
            OdsPackage.Open(package, table.Budget).ReadInto(table, name);
        else if (package.Has("mimetype") && package.Has("content.xml"))
            table.SkipFormat("an OpenDocument file");
        else if (package.Has("xl/workbook.bin") && version1)
            table.SkipFormat("a binary workbook (XLSB)");
        else if (package.Has("xl/workbook.bin"))
            new XlsbWorkbook(package, table.Budget).ReadInto(table, name);
        else if (package.Has("word/document.xml") || package.Has("ppt/presentation.xml"))
            table.SkipFormat("a Word or PowerPoint document");
        else if (package.Has("_rels/.rels") || package.Has("[Content_Types].xml"))
            new XlsxWorkbook(package, table.Budget).ReadInto(table, name);
        else
            return false;

        return true;
    }

    /// <summary>What macOS and Office leave beside the files that a person meant to pack.</summary>
    private static bool IsSystemFile(string path) =>
        path.Split('/', '\\') is var names
        && (names.Contains("__MACOSX") || names[^1] is ".DS_Store" or "Thumbs.db" or ['.', '_', ..] or ['~', '$', ..]);
}
