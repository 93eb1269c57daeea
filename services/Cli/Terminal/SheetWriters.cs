using Mpi.FileWriting;
using Mpi.Replay;
using Spectre.Console;

namespace Mpi.Cli;

/// <summary>
/// Writes a <see cref="Sheet"/> as a text table or a workbook. Cells are written as plain text, so user input is never
/// interpreted as markup.
/// </summary>
internal static class SheetWriters
{
    private const int UnboundedWidth = 10_000;

    /// <summary>Writes an aligned text table, leaving out columns that are empty in every row.</summary>
    public static void Table(Sheet sheet, TextWriter output)
    {
        if (sheet.Rows.Count == 0)
            return;

        // A single record is shown vertically, as a name and a value on each line.
        var (headings, rows) = sheet.IsRecord ? (["", ""], NameValueRows(sheet)) : (sheet.Columns, sheet.Rows);
        var nonEmptyColumns = Enumerable
            .Range(0, headings.Length)
            .Where(column => rows.Exists(row => Sheet.ToDisplayText(row[column]) != ""))
            .ToArray();

        var table = new Table { Border = TableBorder.None, ShowHeaders = !sheet.IsRecord };
        foreach (var column in nonEmptyColumns)
        {
            var numeric = rows.TrueForAll(row => row[column] is null or int or long or double or Rate or Money);
            table.AddColumn(
                new TableColumn(new Text(Heading(headings[column])))
                {
                    Alignment = numeric ? Justify.Right : Justify.Left,
                }.PadRight(2)
            );
        }

        rows.ForEach(row => table.AddRow(nonEmptyColumns.Select(column => new Text(Sheet.ToDisplayText(row[column])))));
        Render(table, output);
    }

    /// <summary>Fits the table to the terminal, if there is one, and removes trailing spaces.</summary>
    private static void Render(Table table, TextWriter output)
    {
        using var buffer = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(buffer), Ansi = AnsiSupport.No }
        );
        console.Profile.Width =
            output == Console.Out && !Console.IsOutputRedirected ? Math.Max(80, Console.WindowWidth) : UnboundedWidth;
        console.Write(table);
        foreach (var line in buffer.ToString().TrimEnd().Split('\n'))
            output.WriteLine(line.TrimEnd());
    }

    public static void Workbook(Sheet sheet, Sheet findings, string path)
    {
        if (sheet.Rows.Count > Spreadsheets.MaxWorkbookRows)
            throw new RefusedException(
                $"A worksheet holds {Spreadsheets.MaxWorkbookRows:N0} rows, and there are more. Use --format csv."
            );

        File.WriteAllBytes(
            path,
            findings.Rows.Count == 0
                ? Spreadsheets.Workbook(("MPI", sheet))
                : Spreadsheets.Workbook(("MPI", sheet), ("Findings", findings))
        );
    }

    private static List<object?[]> NameValueRows(Sheet record) =>
        [.. record.Columns.Zip(record.Rows[0], (name, cell) => new[] { Heading(name), cell ?? "-" })];

    private static string Heading(string name) => name.Replace('_', ' ');
}
