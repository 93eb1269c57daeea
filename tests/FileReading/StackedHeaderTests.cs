using ClosedXML.Excel;
using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

/// <summary>Tests headers that span several rows. In the test data, a slash stands for a line break.</summary>
public sealed class StackedHeaderTests
{
    private static readonly Column Day = new("Date", ColumnKind.Date, Required: true)
    {
        Aliases = [""],
        IsSeries = true,
    };

    [Theory]
    [InlineData("Price,Close,Close/Ticker,AAA,BBB/Date,,", "AAA|BBB")]
    [InlineData("Ticker,AAA,BBB/Price,Close,Close/Date,,", "AAA|BBB")]
    [InlineData("Price,Close,Close/Ticker,AAA,BBB", "AAA|BBB")]
    [InlineData(",Close,Close/,AAA,BBB", "AAA|BBB")]
    [InlineData(",Close,Close/Ticker,AAA,BBB/Datetime,,", "AAA|BBB")]
    [InlineData("Date,Close,Close/,AAA,BBB", "AAA|BBB")]
    [InlineData("Ticker,AAA,BBB/Date,,", "AAA|BBB")]
    [InlineData("Measure,Yield,Yield/Fund,AAA,BBB/Date,,", "AAA|BBB")]
    [InlineData("Price,Close,Close/Ticker,7203,0700.HK/Date,,", "7203|0700.HK")]
    [InlineData("Price,Close/Ticker,AAA/Date,", "AAA")]
    [InlineData("Ticker,LOW,LOW/Price,Open,Close/Date,,", "LOW Open|LOW")]
    [InlineData("Price,Adj Close,Close,Close,Open/Ticker,A,A,B,B/Date,,,,", "A|A Close|B|B Open")]
    [InlineData(",A,,B,/,Open,Close,Open,Close", "A Open|A|B Open|B")]
    public void Merged_names_are_the_same_when_listing_and_when_reading_columns(string header, string names)
    {
        var expected = names.Split('|');
        var values = string.Join(',', Enumerable.Range(1, expected.Length));
        var text = $"{header}/2025-01-30,{values}/2025-01-31,{values}/";

        foreach (var file in new[] { Text(text), Text(text.Replace(',', ';')), Sheet(text) })
        {
            Assert.Equal(expected, Read(file, new TableLayout([Day])).UnknownColumns.Select(column => column.Name));

            var table = Read(file, new TableLayout([Day, .. expected.Select(Series)]));
            AssertAssumption(table, "stacked-header", isDoubtful: false, line: 1);
            Assert.Equal(["2025-01-30", "2025-01-31"], Cells(table, Day));
            Assert.Equal(values, string.Join(',', expected.Select(name => table.Numbers(Series(name))![0])));
            Assert.Equal(header.Count('/') + 2, table.LineOf(0));
        }
    }

    [Fact]
    public void A_single_ticker_can_also_be_selected_by_field_name()
    {
        var file = Text("Source,Vendor/Price,Adj Close,Close/Ticker,AAA,AAA/Date,,/2025-01-31,1,2/");

        var table = Read(file, new TableLayout([Day, Series("AAA"), Series("Close")]));

        Assert.Equal((1, 2), (table.Numbers(Series("AAA"))![0], table.Numbers(Series("Close"))![0]));
        Assert.Contains("'Adj Close' is used for 'AAA'", AssertAssumption(table, "stacked-header", false, 2).Message);
    }

    [Fact]
    public void A_missing_series_is_reported_with_the_merged_names()
    {
        var file = Text("Price,Close,Close/Ticker,AAA,BBB/Date,,/2025-01-31,1,2/");

        var table = Read(file, new TableLayout([Day, Series("Close")]));

        Assert.Contains("'Date', 'AAA', 'BBB'", AssertFault(table, "missing-column", 3).Message);
    }

    [Theory]
    [InlineData("Date,Close/2025-01-31,1")]
    [InlineData("Ticker,AAA/Date,Close/2025-01-31,1")]
    [InlineData("Field,Close/Source,Vendor//Date,Close/2025-01-31,1")]
    [InlineData("Fund,Acme/,Close/2025-01-31,1")]
    [InlineData("Date,Close/,GBP/2025-01-31,1")]
    [InlineData("Date,Close/,%/2025-01-31,1")]
    [InlineData("Date,Close//2025-01-31,1")]
    [InlineData("Date,Close/,5/2025-01-31,1")]
    [InlineData("Date,Close")]
    public void An_ordinary_header_is_read_the_same_with_or_without_series_columns(string text)
    {
        var close = Series("Close");
        var ordinary = Read(Text(text), new TableLayout([Day with { IsSeries = false }, close]));

        var table = Read(Text(text), new TableLayout([Day, close]));

        Assert.Equal(Cells(ordinary, close), Cells(table, close));
        Assert.Equal(ordinary.Conventions, table.Conventions);
        Assert.Equal(ordinary.Faults, table.Faults);
        Assert.Empty(table.Assumptions);
    }

    [Theory]
    [InlineData("X")]
    [InlineData("10107")]
    public void A_header_with_one_series_is_found_even_if_no_optional_column_matches(string name)
    {
        var layout = new TableLayout([Day, new Column("A", ColumnKind.Number), new Column("B", ColumnKind.Number)]);

        var table = Read(Text($"Date,{name}/2025-01-31,1/"), layout);

        Assert.Equal([(name, 1)], table.UnknownColumns);
        Assert.Equal(["2025-01-31"], Cells(table, Day));
    }

    [Fact]
    public void Version_1_does_not_merge_rows()
    {
        var file = Text("Price,Close,Close/Ticker,AAA,BBB/Date,,/2025-01-31,1,2/");

        var table = Read(file, new TableLayout([Day]) { UsesVersion1Rules = true });

        Assert.Equal([("(unnamed column B)", 3), ("(unnamed column C)", 3)], table.UnknownColumns);
    }

    private static Column Series(string name) => new(name, ColumnKind.Number, Required: true) { IsSeries = true };

    private static byte[] Text(string text) => Utf8(text.Replace('/', '\n'));

    private static byte[] Sheet(string text)
    {
        using var workbook = new XLWorkbook();
        var rows = text.Split('/').Select(line => line.Split(',').Select(Typed).ToArray());
        workbook.AddWorksheet("Data").Cell("A1").InsertData(rows);
        var output = new MemoryStream();
        workbook.SaveAs(output);
        return output.ToArray();

        static object? Typed(string cell) =>
            cell.Length == 0 ? null
            : int.TryParse(cell, out var number) ? number
            : cell;
    }
}
