namespace Mpi.FileReading;

/// <summary>Reads the tables of an HTML page or fragment, as many systems export under the name .xls.</summary>
internal static class HtmlFile
{
    public static void Read(SourceFile file, TableBuilder table)
    {
        var limit = table.LimitTracker.Limits.MaxHtmlBytes;
        if (file.Length > limit)
        {
            throw new RefusalException(
                "file-too-large",
                $"The HTML file is over the limit of {MessageText.Size(limit)}. Save it as XLSX or CSV."
            );
        }

        var (text, encoding) = HtmlEncoding.Decode(file.ReadAll(table.LimitTracker));
        var sheets = Parse(text, table.LimitTracker);
        if (!sheets.Any())
            table.SkipFormat("a web page without a table");

        foreach (var sheet in sheets)
        {
            table.Log.Part = SourceFile.Join(file.Name, sheet.Name);
            var firstRow = table.Rows;
            if (!PartReader.Read(sheet, table))
                continue;

            table.Log.Note($"Read as an HTML table in {encoding}. Line numbers count the table's rows.");
            if (table.Rows > firstRow)
                ReportNestedTables(sheet, table.LineOf(firstRow), table.Log);
        }
    }

    /// <summary>
    /// Parses the whole text before returning any row, so that a truncated file is never partly read.
    /// </summary>
    public static IEnumerable<HtmlSheet> Parse(string text, ReadLimitTracker limitTracker)
    {
        // Excel states the 1904 date system in a comment. Otherwise the date system is unknown, as in a text file.
        bool? uses1904DateSystem = text.Contains("<x:Date1904", StringComparison.OrdinalIgnoreCase) ? true : null;
        var styles = new HtmlStyles(limitTracker);
        var tables = new HtmlTableParser(styles, limitTracker).Parse(text);
        return tables.Select(
            (table, index) =>
                new HtmlSheet(table, styles, uses1904DateSystem, limitTracker) { Name = $"Table {index + 1}" }
        );
    }

    private static void ReportNestedTables(HtmlSheet sheet, int firstDataLine, ReadingLog log)
    {
        foreach (var cell in sheet.CellsWithTables.Where(cell => cell.Line >= firstDataLine))
        {
            log.Fault(
                "nested-table",
                cell.Line,
                null,
                null,
                $"The cell in column {MessageText.ColumnLetters(cell.Position)} contains a table of its own. "
                    + "Give every cell one value, or save the data as XLSX or CSV."
            );
        }
    }
}
