using Mpi.FileWriting;
using Mpi.Replay;
using Spectre.Console;

namespace Mpi.Cli;

/// <summary>Writes a sheet to a terminal or a file. A user's text never becomes markup.</summary>
internal static class SheetWriters
{
    private const int UnboundedWidth = 10_000;

    public static void Table(Sheet sheet, TextWriter output)
    {
        if (sheet.Rows.Count == 0)
            return;

        var (headings, rows) = sheet.IsRecord
            ? (["", ""], [.. sheet.Columns.Zip(sheet.Rows[0], (name, cell) => new[] { Heading(name), cell ?? "-" })])
            : (sheet.Columns, sheet.Rows);
        int[] shown =
        [
            .. Enumerable
                .Range(0, headings.Length)
                .Where(column => rows.Exists(row => Sheet.Readable(row[column]) != "")),
        ];

        var table = new Table { Border = TableBorder.None, ShowHeaders = !sheet.IsRecord };
        foreach (var column in shown)
        {
            var numeric = rows.TrueForAll(row => row[column] is null or int or long or double or Rate or Money);
            table.AddColumn(
                new TableColumn(new Text(Heading(headings[column])))
                {
                    Alignment = numeric ? Justify.Right : Justify.Left,
                }.PadRight(2)
            );
        }

        rows.ForEach(row => table.AddRow(shown.Select(column => new Text(Sheet.Readable(row[column])))));

        using var page = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(page), Ansi = AnsiSupport.No }
        );
        console.Profile.Width =
            output == Console.Out && !Console.IsOutputRedirected ? Math.Max(80, Console.WindowWidth) : UnboundedWidth;
        console.Write(table);
        foreach (var line in page.ToString().TrimEnd().Split('\n'))
            output.WriteLine(line.TrimEnd());
    }

    public static void Workbook(Sheet sheet, Sheet findings, string path)
    {
        if (sheet.Rows.Count > Spreadsheets.MostWorkbookRows)
            throw new RefusedException(
                $"A worksheet holds {Spreadsheets.MostWorkbookRows:N0} rows, and there are more. Use --format csv."
            );

        File.WriteAllBytes(
            path,
            findings.Rows.Count == 0
                ? Spreadsheets.Workbook(("MPI", sheet))
                : Spreadsheets.Workbook(("MPI", sheet), ("Findings", findings))
        );
    }

    private static string Heading(string name) => name.Replace('_', ' ');
}
