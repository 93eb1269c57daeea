using ClosedXML.Excel;
using nietras.SeparatedValues;

namespace Mpi.FileWriting;

/// <summary>Writes sheets as CSV or XLSX. In neither can a user's text become a formula.</summary>
internal static class Spreadsheets
{
    public const int MostWorkbookRows = 1_048_575;
    private const int LongestCell = 32_767;
    private const int LongestSheetName = 31;

    public static void Csv(Sheet sheet, TextWriter output)
    {
        // The console would make a system call for every cell and comma.
        using var text = new StringWriter { NewLine = output.NewLine };
        Write(sheet, text);
        output.Write(text.GetStringBuilder());
    }

    public static byte[] Workbook(params IEnumerable<(string Name, Sheet Sheet)> sheets)
    {
        using var workbook = new XLWorkbook();
        foreach (var (name, sheet) in sheets)
            Fill(workbook.AddWorksheet(name[..Math.Min(name.Length, LongestSheetName)]), sheet);

        using var bytes = new MemoryStream();
        workbook.SaveAs(bytes);
        return bytes.ToArray();
    }

    private static void Write(Sheet sheet, StringWriter text)
    {
        using var writer = Sep.New(',').Writer(options => options with { Escape = true }).To(text, leaveOpen: true);
        writer.Header.Add(sheet.Columns);
        foreach (var cells in sheet.Rows)
        {
            using var row = writer.NewRow();
            foreach (var (name, cell) in sheet.Columns.Zip(cells))
                row[name].Set(CsvText(Sheet.Plain(cell)));
        }
    }

    private static void Fill(IXLWorksheet page, Sheet sheet)
    {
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
            var longest = sheet
                .Rows.Select(row => Sheet.Readable(row[column]).Length)
                .Append(Math.Max(10, name.Length))
                .Max();
            page.Column(column + 1).Width = Math.Min(100, 4 + longest);
        }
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
        if (cell is Rate or Money)
            target.Style.NumberFormat.Format = cell is Rate ? "0.0000%" : "#,##0";
    }

    private static string CsvText(object? cell) =>
        cell switch
        {
            string text => Names.Printable(text) is var safe && safe.TrimStart() is ['=' or '+' or '-' or '@', ..]
                ? $"'{safe}"
                : safe,
            bool truth => truth ? "true" : "false",
            DateOnly or DateTime => $"{cell:O}",
            _ => $"{cell}",
        };
}
