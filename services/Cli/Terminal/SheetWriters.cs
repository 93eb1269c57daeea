using ClosedXML.Excel;
using nietras.SeparatedValues;
using Spectre.Console;

namespace Mpi.Cli;

/// <summary>Writes a sheet for people, programs or spreadsheets. In none of them can a user's text become markup or a formula.</summary>
internal static class SheetWriters
{
    private const int UnboundedWidth = 10_000;
    private const int LongestCell = 32_767;
    private const int MostWorkbookRows = 1_048_575;

    public static void Table(Sheet sheet, TextWriter output)
    {
        if (sheet.Rows.Count == 0)
            return;

        var (headings, rows) = sheet.IsRecord
            ? (["", ""], [.. sheet.Columns.Zip(sheet.Rows[0], (name, cell) => new[] { Heading(name), cell ?? "-" })])
            : (sheet.Columns, sheet.Rows);
        int[] shown = [.. Enumerable.Range(0, headings.Length).Where(column => rows.Exists(row => Readable(row[column]) != ""))];

        var table = new Table { Border = TableBorder.None, ShowHeaders = !sheet.IsRecord };
        foreach (var column in shown)
        {
            var numeric = rows.TrueForAll(row => row[column] is null or int or long or double or Rate or Money);
            table.AddColumn(new TableColumn(new Text(Heading(headings[column]))) { Alignment = numeric ? Justify.Right : Justify.Left }
                .PadRight(2));
        }

        rows.ForEach(row => table.AddRow(shown.Select(column => new Text(Readable(row[column])))));

        using var page = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(page), Ansi = AnsiSupport.No });
        console.Profile.Width = output == Console.Out && !Console.IsOutputRedirected ? Math.Max(80, Console.WindowWidth) : UnboundedWidth;
        console.Write(table);
        foreach (var line in page.ToString().TrimEnd().Split('\n'))
            output.WriteLine(line.TrimEnd());
    }

    public static void Csv(Sheet sheet, TextWriter output)
    {
        using var writer = Sep.New(',').Writer(options => options with { Escape = true }).To(output, leaveOpen: true);
        writer.Header.Add(sheet.Columns);
        foreach (var cells in sheet.Rows)
        {
            using var row = writer.NewRow();
            foreach (var (name, cell) in sheet.Columns.Zip(cells))
                row[name].Set(CsvText(Sheet.Plain(cell)));
        }
    }

    public static void Workbook(Sheet sheet, string path)
    {
        if (sheet.Rows.Count > MostWorkbookRows)
            throw new RefusedException($"A worksheet holds {MostWorkbookRows:N0} rows, and there are more. Use --format csv.");

        using var workbook = new XLWorkbook();
        var page = workbook.AddWorksheet("MPI");
        foreach (var (line, cells) in sheet.Rows.Prepend([.. sheet.Columns]).Index())
        {
            foreach (var (column, cell) in cells.Index())
                Set(page.Cell(line + 1, column + 1), cell);
        }

        page.Row(1).Style.Font.Bold = true;
        page.SheetView.FreezeRows(1);
        page.RangeUsed()!.SetAutoFilter();
        foreach (var (column, name) in sheet.Columns.Index())
        {
            var longest = sheet.Rows.Select(row => Readable(row[column]).Length).Append(name.Length).Max();
            page.Column(column + 1).Width = Math.Min(100, 4 + longest);
        }

        using var file = File.Create(path);
        workbook.SaveAs(file);
    }

    private static void Set(IXLCell target, object? cell)
    {
        target.Value = Sheet.Plain(cell) switch
        {
            // ClosedXML takes a first apostrophe as Excel does: as a mark that what follows is text, even when it is edited.
            string text => $"'{Names.Printable(text[..Math.Min(text.Length, LongestCell - 1)])}",
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            var other => XLCellValue.FromObject(other),
        };
        if (cell is Rate)
            target.Style.NumberFormat.Format = "0.0000%";
    }

    private static string CsvText(object? cell) => cell switch
    {
        string text => Names.Printable(text) is var safe && safe.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{safe}" : safe,
        bool truth => truth ? "true" : "false",
        DateOnly or DateTime => $"{cell:O}",
        _ => $"{cell}",
    };

    private static string Heading(string name) => name.Replace('_', ' ');

    private static string Readable(object? cell) => Names.Printable(cell switch
    {
        Rate or Money or Month => $"{cell}",
        double number => $"{number:0.0000}",
        bool truth => truth ? "yes" : "no",
        DateTimeOffset time => $"{time:u}",
        DateOnly day => $"{day:O}",
        _ => $"{Sheet.Plain(cell)}",
    });
}
