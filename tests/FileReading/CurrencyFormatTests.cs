using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

/// <summary>The fixtures are described in <see cref="FormatTests"/>.</summary>
public sealed class CurrencyFormatTests
{
    [Theory]
    [InlineData("\"£\"#,##0", "£")]
    [InlineData("\\¥#,##0", "¥")]
    [InlineData("$#,##0.00_);($#,##0.00)", "$")]
    [InlineData("[$$-409]#,##0.00", "$")]
    [InlineData("#,##0.00\\ [$€-407]", "€")]
    [InlineData("[$USD]\\ #,##0", "USD")]
    [InlineData("#,##0 \"CHF\"", "CHF")]
    [InlineData("\"HK$\"#,##0", "HK$")]
    [InlineData("[$-409]\"£\"0", "£")]
    [InlineData("[$-409]0.00", null)]
    [InlineData("[$-F800]dddd\\,\\ mmmm\\ dd", null)]
    [InlineData("_-* #,##0.00\\ _€_-", null)]
    [InlineData("0.0 \"YTD\"", null)]
    [InlineData("[RED]0.00", null)]
    [InlineData("General", null)]
    public void The_currency_is_extracted_from_a_number_format(string code, string? currency) =>
        Assert.Equal(currency, CellFormat.Parse(code).Currency);

    [Fact]
    public void A_format_that_follows_the_readers_locale_has_no_currency()
    {
        Assert.All([5, 6, 7, 8, 42, 44], id => Assert.Null(CellFormat.BuiltIn(id).Currency));
        Assert.All([5, 6, 7, 8, 42, 44], id => Assert.Null(CellFormat.Parse(id, "\"$\"#,##0").Currency));
        Assert.Null(CellFormat.ParseNameOrCode("Currency").Currency);
    }

    [Theory]
    [InlineData("kinds.xls", "$")]
    [InlineData("1900.xlsb", "$")]
    [InlineData("1900.xml", "$")]
    [InlineData("1904.html", "$")]
    [InlineData("1900.ods", "USD")]
    [InlineData("1904.fods", "USD")]
    public void Cells_carry_their_currency(string name, string dollar)
    {
        var cells = FirstColumn(Sheets(name).Skip(1)).Skip(1).ToList();

        Assert.Equal([("1234.5", "£"), ("-2.5", dollar), ("7", "CHF"), ("8", null), ("00042", null)], cells[..5]);
        Assert.Equal(("-3", null), cells[7]);
    }

    [Fact]
    public void Xlsx_cells_carry_their_currency()
    {
        var file = Workbook(sheet =>
        {
            sheet.Cell("A2").SetValue(1).Style.NumberFormat.Format = "[$€-407]0";
            sheet.Cell("A3").SetValue(2).Style.NumberFormat.NumberFormatId = 7;
        });
        var limitTracker = new ReadLimitTracker(TableLimits.Default, file.Length);

        var cells = FirstColumn(new XlsxWorkbook(OpenPackage(file, limitTracker), limitTracker).Sheets());

        Assert.Equal([("1", "€"), ("2", null)], cells[1..3]);
    }

    [Fact]
    public void Html_text_takes_the_currency_of_its_number_format()
    {
        const string Page = """<table><tr><td style='mso-number-format:"\0022CHF\0022\#\,\#\#0"'>12,5</table>""";

        Assert.Equal(
            [("12,5", "CHF")],
            FirstColumn(HtmlFile.Parse(Page, new ReadLimitTracker(TableLimits.Default, 0)))
        );
    }

    private static OfficePackage OpenPackage(byte[] file, ReadLimitTracker limitTracker) =>
        new(new ZipContainer(new MemoryStream(file), null, limitTracker), limitTracker);

    private static IEnumerable<SheetRows> Sheets(string name)
    {
        var bytes = Fixture(name);
        var file = new SourceFile("", new MemoryStream(bytes));
        var limitTracker = new ReadLimitTracker(TableLimits.Default, bytes.Length);
        return Path.GetExtension(name) switch
        {
            ".xls" => new XlsWorkbook(bytes, limitTracker).Sheets(),
            ".xlsb" => new XlsbWorkbook(OpenPackage(bytes, limitTracker), limitTracker).Sheets(),
            ".ods" => OdsPackage.Open(OpenPackage(bytes, limitTracker), limitTracker).Sheets(),
            ".fods" => new OdsWorkbook(file, null, limitTracker).Sheets(),
            ".xml" => new SpreadsheetMLWorkbook(file, limitTracker).Sheets(),
            _ => HtmlFile.Parse(HtmlEncoding.Decode(bytes).Text, limitTracker),
        };
    }

    private static List<(string Text, string? Currency)> FirstColumn(IEnumerable<SheetRows> sheets)
    {
        var cells = new List<(string, string?)>();
        foreach (var sheet in sheets)
        {
            while (sheet.MoveNext())
                cells.Add((sheet[0].Text.ToString(), sheet[0].Currency));
        }

        return cells;
    }
}
