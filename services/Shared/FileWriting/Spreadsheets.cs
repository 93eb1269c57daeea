using ClosedXML.Excel;
using nietras.SeparatedValues;

namespace Mpi.FileWriting;

/// <summary>
/// Writes sheets as CSV or XLSX. Text is escaped in both, so that a spreadsheet cannot run it as a formula.
/// </summary>
internal static class Spreadsheets
{
    // Excel's limits. One of its 1,048,576 rows is the header.
    public const int MaxWorkbookRows = 1_048_575;
    private const int MaxCellLength = 32_767;
    private const int MaxSheetNameLength = 31;

    public static void Csv(Sheet sheet, TextWriter output)
    {
        // Buffer the text. Writing straight to the console would make a system call for every cell and comma.
        using var text = new StringWriter { NewLine = output.NewLine };
        Write(sheet, text);
        output.Write(text.GetStringBuilder());
    }

    public static byte[] Workbook(params IEnumerable<(string Name, Sheet Sheet)> sheets)
    {
        using var workbook = new XLWorkbook();
        foreach (var (name, sheet) in sheets)
            Fill(workbook.AddWorksheet(name[..Math.Min(name.Length, MaxSheetNameLength)]), sheet);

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
                row[name].Set(CsvText(Sheet.ToPlainValue(cell)));
        }
    }

    private static void Fill(IXLWorksheet worksheet, Sheet sheet)
    {
        foreach (var (line, cells) in sheet.Rows.Prepend([.. sheet.Columns]).Index())
        {
            foreach (var (column, cell) in cells.Index())
                Set(worksheet.Cell(line + 1, column + 1), cell);
        }

        worksheet.Row(1).Style.Font.Bold = true;
        worksheet.SheetView.FreezeRows(1);
        worksheet.RangeUsed()!.SetAutoFilter();
        foreach (var (column, name) in sheet.Columns.Index())
        {
            var longest = sheet
                .Rows.Select(row => Sheet.ToDisplayText(row[column]).Length)
                .Append(Math.Max(10, name.Length))
                .Max();
            worksheet.Column(column + 1).Width = Math.Min(100, 4 + longest);
        }
    }

    private static void Set(IXLCell target, object? cell)
    {
        target.Value = Sheet.ToPlainValue(cell) switch
        {
            // Like Excel, ClosedXML treats a leading apostrophe as marking the cell as text, even after it is edited.
            string text => $"'{Names.Printable(text[..Math.Min(text.Length, MaxCellLength - 1)])}",
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            var other => XLCellValue.FromObject(other),
        };
        if (cell is Rate or Money)
            target.Style.NumberFormat.Format = cell is Rate ? "0.0000%" : "#,##0";
    }

    private static string CsvText(object? cell) =>
        cell switch
        {
            string text => EscapeFormula(Names.Printable(text)),
            bool flag => flag ? "true" : "false",
            DateOnly or DateTime => $"{cell:O}",
            _ => $"{cell}",
        };

    private static string EscapeFormula(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
