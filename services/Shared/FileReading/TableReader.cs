using System.Xml;

namespace Mpi.FileReading;

/// <summary>
/// The library's entry point. Reads delimited text, workbooks, HTML tables and ZIPs of these into a
/// <see cref="Table"/>. The format is detected from the content, never from the file name.
/// </summary>
/// <remarks>
/// Each format supplies a <see cref="RowSource"/> for every part (text file or sheet). <see cref="PartReader"/> finds
/// the part's header and passes the cells to one <see cref="ColumnBuilder"/> for each column, and
/// <see cref="TableBuilder"/> joins the parts.
/// </remarks>
internal static class TableReader
{
    /// <summary>
    /// Reads the whole stream and leaves it open. Bad content never throws: it is reported in
    /// <see cref="Table.Faults"/>. Any other failure, such as a lack of memory or a bug, is thrown.
    /// </summary>
    public static Table Read(
        Stream seekable,
        TableLayout layout,
        string? password = null,
        TableLimits? limits = null,
        ColumnBuffers? workspace = null
    )
    {
        var limitTracker = new ReadLimitTracker(limits ?? TableLimits.Default, seekable.Length);
        var table = new TableBuilder(layout, limitTracker, workspace ?? new ColumnBuffers());
        try
        {
            limitTracker.CheckFileSize();
            ReadFile(new SourceFile("", new SourceStream(seekable)), table, password, depth: 0);
            return table.Build();
        }
        catch (Exception error)
            when (error is RefusalException or InvalidDataException or EndOfStreamException or XmlException)
        {
            return table.BuildRefused(RefusalException.From(error, "file"));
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
        else if (!table.Layout.UsesVersion1Rules && MarkupSignature.Detect(file) is { } markup)
        {
            ReadMarkup(file, markup, table);
        }
        else if (FileSignature.UnsupportedFormat(head) is { } format)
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
                new SpreadsheetMLWorkbook(file, table.LimitTracker).ReadInto(table, file.Name);
                break;
            case Markup.FlatOds:
                new OdsWorkbook(file, stylesPart: null, table.LimitTracker).ReadInto(table, file.Name);
                break;
            case Markup.Mhtml:
                file.Verify();
                table.SkipFormat("a single-file web page (MHTML)");
                break;
        }
    }

    private static void ReadZip(SourceFile file, TableBuilder table, string? password, int depth)
    {
        var zip = new ZipContainer(file.Seekable(table.LimitTracker), password, table.LimitTracker);
        if (TryReadOfficeDocument(new OfficePackage(zip, table.LimitTracker), file.Name, table))
            return;

        if (depth >= table.LimitTracker.Limits.MaxZipDepth)
        {
            throw new RefusalException(
                "nested-too-deep",
                $"ZIPs are nested deeper than the limit of {table.LimitTracker.Limits.MaxZipDepth}. Put the data files in a single ZIP."
            );
        }

        table.Log.Note(zip.IsEncrypted ? "Opened as an encrypted ZIP." : "Opened as a ZIP.");
        foreach (var entry in zip.Files.Where(entry => !IsSystemFile(entry.Name)))
            ReadFile(entry with { Name = SourceFile.Join(file.Name, entry.Name) }, table, password, depth + 1);
    }

    /// <returns>False when the ZIP is not an office document, and so is an archive of files.</returns>
    private static bool TryReadOfficeDocument(OfficePackage package, string name, TableBuilder table)
    {
        var version1 = table.Layout.UsesVersion1Rules;
        if (!version1 && OdsPackage.IsSpreadsheet(package))
            OdsPackage.Open(package, table.LimitTracker).ReadInto(table, name);
        else if (package.Has("mimetype") && package.Has("content.xml"))
            table.SkipFormat("an OpenDocument file");
        else if (package.Has("xl/workbook.bin") && version1)
            table.SkipFormat("a binary workbook (XLSB)");
        else if (package.Has("xl/workbook.bin"))
            new XlsbWorkbook(package, table.LimitTracker).ReadInto(table, name);
        else if (package.Has("word/document.xml") || package.Has("ppt/presentation.xml"))
            table.SkipFormat("a Word or PowerPoint document");
        else if (package.Has("_rels/.rels") || package.Has("[Content_Types].xml"))
            new XlsxWorkbook(package, table.LimitTracker).ReadInto(table, name);
        else
            return false;

        return true;
    }

    /// <summary>Whether a ZIP entry is a metadata or lock file that macOS, Windows or Office added.</summary>
    private static bool IsSystemFile(string path)
    {
        var segments = path.Split('/', '\\');
        var fileName = segments[^1];
        return segments.Contains("__MACOSX")
            || fileName is ".DS_Store" or "Thumbs.db" or ['.', '_', ..] or ['~', '$', ..];
    }
}
