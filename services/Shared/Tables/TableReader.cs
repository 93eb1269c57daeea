namespace Mpi.Tables;

/// <summary>Reads text, workbooks and ZIPs of these. The content decides the format; a file's name is never consulted.</summary>
internal static class TableReader
{
    /// <summary>Reads the whole stream and leaves it open. Whatever it holds, the answer is rows or faults, never an exception.</summary>
    public static Table Read(
        Stream seekable, TableLayout layout, string? password = null, TableLimits? limits = null, Workspace? workspace = null)
    {
        var budget = new Budget(limits ?? TableLimits.Default, seekable.Length);
        var table = new TableBuilder(layout, budget, workspace ?? new Workspace());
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

    private static void ReadZip(SourceFile file, TableBuilder table, string? password, int depth)
    {
        var zip = new ZipContainer(file.Seekable(table.Budget), password, table.Budget);
        if (XlsxWorkbook.TryRead(zip, file.Name, table))
            return;

        if (depth >= table.Budget.Limits.MaxZipDepth)
        {
            throw new RefusalException("nested-too-deep",
                $"ZIPs are nested deeper than the limit of {table.Budget.Limits.MaxZipDepth}. Put the data files in a single ZIP.");
        }

        table.Log.Note(zip.IsEncrypted ? "Opened as an encrypted ZIP." : "Opened as a ZIP.");
        foreach (var entry in zip.Files.Where(entry => !IsSystemFile(entry.Name)))
            ReadFile(entry with { Name = SourceFile.Join(file.Name, entry.Name) }, table, password, depth + 1);
    }

    /// <summary>What macOS and Office leave beside the files that a person meant to pack.</summary>
    private static bool IsSystemFile(string path) => path.Split('/', '\\') is var names
        && (names.Contains("__MACOSX") || names[^1] is ".DS_Store" or "Thumbs.db" or ['.', '_', ..] or ['~', '$', ..]);
}
