using static Mpi.FileReading.Tests.Sample;

namespace Mpi.FileReading.Tests;

public sealed class HeaderTests
{
    private static readonly Column Day = new("Date", ColumnKind.Date, Required: true) { Aliases = [""] };
    private static readonly Column Fund = new("Fund", ColumnKind.Number, Required: true);

    [Theory]
    [InlineData("sep=,\n")]
    [InlineData("Returns; net; of; all; fees; and; costs\n\n")]
    [InlineData("Manager,Acme\nValue Date,31/03/2025\n")]
    public void Rows_above_the_header_are_skipped(string title) => AssertSampleRows(Read(title + Csv));

    [Theory]
    [InlineData("MANAGER,mandate,value_date,Currency ,returns,CASH")]
    [InlineData("Manager*,Model,ValueDate,Currency,Returns,Cash (%)")]
    [InlineData("Manager,Mandate,\"Value\nDate (DD/MM/YYYY)\",Currency,Returns,Cash")]
    public void Headings_match_loosely(string header) => AssertSampleRows(Read($"{header}\n{Body}"));

    [Fact]
    public void In_concatenated_files_each_header_applies_to_the_rows_below_it() =>
        AssertSampleRows(
            Read(
                $"""
                Quarterly returns
                {HeaderRow}
                Acme,Modéré,31/01/2025,GBP,0.0123,
                Quarterly returns
                {'\uFEFF'}{HeaderRow}
                Acme,Modéré,28/02/2025,GBP,-0.0045,
                returns,currency,value date,mandate,manager
                0.02,GBP,31/03/2025,Modéré,Acme
                """
            )
        );

    [Fact]
    public void A_totals_row_is_skipped_and_the_receipt_says_so()
    {
        var table = Read(Csv + "Total,,,,0.0278,\n");

        AssertSampleRows(table);
        Assert.Contains("Skipped 1 totals row, on line 5.", table.Conventions);
    }

    [Theory]
    [InlineData("Source: Acme back office")]
    [InlineData("* Net of fees,,,,,")]
    [InlineData("Generated on 01/04/2025 09:30")]
    [InlineData("Page 1 of 1")]
    public void A_footnote_is_skipped_and_the_receipt_says_so(string footnote)
    {
        var table = Read($"{Csv}{footnote}\n");

        AssertSampleRows(table);
        Assert.Contains("Skipped 1 footnote, on line 5.", table.Conventions);
    }

    [Fact]
    public void Totals_and_footnotes_may_stand_in_the_date_column() =>
        Assert.Equal(
            ["0.01"],
            Cells(Read("Date,Fund\n2025-01-31,0.01\nGrand Total:,0.01\nEnd of report\n", Day, Fund), Fund)
        );

    [Fact]
    public void A_header_sorted_in_among_its_rows_is_refused() =>
        AssertFault(Read($"Title\n{Body}{Csv}"), "rows-above-header", 2);

    [Fact]
    public void A_dated_title_is_not_data() =>
        Assert.Empty(Read("31/03/2025,Returns\nDate,A,B\n2025-01-31,1,2\n", Day).Faults);

    [Theory]
    [InlineData("Acme")]
    [InlineData("Total,Core,30/04/2025,GBP,0.01")]
    [InlineData("Acme,Cash,,GBP,0.01")]
    [InlineData("Total,Core,,GBP,0.01")]
    [InlineData("Source Capital;Core;30/04/2025;GBP;0.01")]
    [InlineData("*Acme,Core,,GBP,0.01")]
    public void A_row_that_could_be_data_is_kept(string row) => Assert.Equal(4, Read(Csv + row).Rows);

    [Theory]
    [InlineData("Manager,Mandate,Value Date,Currency,Returns (%)")]
    [InlineData("Manager,Mandate,Value Date,Currency,Returns %")]
    [InlineData("Manager,Mandate,Value Date,Currency,% Returns")]
    [InlineData("Manager,Mandate,Value Date,Currency,Returns\n,,dd/mm/yyyy,,%")]
    public void A_percent_heading_divides_each_number_by_100_once(string header)
    {
        var table = Read(
            $"{header}\n{Body.Replace("0.0123", "1.23").Replace("-0.0045", "-0.45%").Replace("0.02,", "2,")}"
        );

        AssertSampleRows(table);
        Assert.True(table.Numbers(Returns)!.IsPercent(0));
    }

    [Fact]
    public void The_fault_for_a_missing_column_lists_the_columns_found()
    {
        var table = Read("Title\n" + Csv.Replace("Returns", "Performance"));
        var fault = AssertFault(table, "missing-column", 2);

        Assert.Equal("Returns", fault.Column);
        Assert.Contains("'Currency', 'Performance', 'Cash'", fault.Message);
        Assert.False(table.HasRows);
    }

    [Fact]
    public void A_column_given_twice_is_refused() =>
        AssertFault(Read(Csv.Replace("Cash", "returns")), "duplicate-column", 1);

    [Fact]
    public void Unknown_columns_are_listed_and_absent_ones_are_null()
    {
        var table = Read(
            "Manager,Mandate,Value Date,Currency,Returns,Model,,\nAcme,Core,31/01/2025,GBP,0,Other,note,\n"
        );

        Assert.Equal([("Model", 1), ("(unnamed column G)", 1)], table.UnknownColumns);
        Assert.Equal(["Core"], table.Text(Mandate)!.Values);
        Assert.Null(table.Numbers(Cash));
    }

    [Fact]
    public void An_unnamed_first_column_matches_the_empty_alias() =>
        Assert.Equal(["2025-01-31"], Cells(Read("\"\",\"Fund\"\n2025-01-31,0.01\n", Day, Fund), Day));

    [Fact]
    public void A_layout_may_ask_for_one_column_twice() =>
        Assert.Equal(
            ["0.01"],
            Cells(Read("Date,Fund\n2025-01-31,0.01\n", Day, Fund, Fund with { Name = "FUND" }, Fund), Fund)
        );

    [Fact]
    public void An_export_detail_is_not_taken_for_the_header() =>
        Assert.Equal([("A", 2), ("B", 2)], Read("Date,01/04/2025\nDate,A,B\n2025-01-31,1,2\n", Day).UnknownColumns);

    [Theory]
    [InlineData("")]
    [InlineData("\n\n")]
    [InlineData(HeaderRow + "\n,,,,,\n")]
    public void A_file_without_data_rows_is_refused(string text) => AssertFault(Read(text), "no-data-rows");
}
