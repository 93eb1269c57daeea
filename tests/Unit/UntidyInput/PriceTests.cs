namespace Mpi.UnitTests;

public sealed class PriceTests
{
    private static readonly string OneFund = TestHoldings.Csv("", "2025-01-31,A,100%");

    [Theory]
    [InlineData("A XNYS USD,GBPUSD", "100,1.25", "110,1.1")]
    [InlineData("A XNYS USD,USD/GBP", "100,0.8", "100,1")]
    [InlineData("A,GBPUSD=X", "$100,1.25", "$100,1")]
    public async Task A_listing_in_another_currency_is_converted_whichever_way_the_rate_is_quoted(
        string headings,
        string first,
        string last
    ) =>
        (
            await OfflineCommand.RunAsJsonAsync(
                "holdings",
                OneFund,
                "--prices",
                $"Date,{headings}\n2025-01-31,{first}\n2025-02-03,{last}\n"
            )
        ).AssertColumn("level", 100, 125);

    [Fact]
    public async Task A_column_of_prices_has_one_currency()
    {
        var run = await OfflineCommand.RunAsync(
            "holdings",
            OneFund,
            "--prices",
            "Date,A\n2025-01-31,£100\n2025-02-03,$125\n"
        );

        Assert.Equal(1, run.Status);
        Assert.Contains("line 3, A: error", run.Error);
    }

    [Fact]
    public async Task A_crash_and_its_rebound_are_no_doubtful_prices() =>
        Assert.Empty(
            (
                await OfflineCommand.RunAsJsonAsync(
                    "holdings",
                    OneFund,
                    "--prices",
                    "Date,A\n2025-01-31,100\n2025-02-03,60\n2025-02-28,102\n"
                )
            ).Error
        );

    [Theory]
    [InlineData(2, 3)]
    [InlineData(2.1, 1)]
    public async Task A_month_that_closes_on_old_prices_for_over_two_percent_has_no_return_and_nor_has_the_next(
        double weight,
        int months
    )
    {
        var holdings = TestHoldings.Csv("", $"2025-01-31,A,{100 - weight}%", $"2025-01-31,B,{weight}%");
        var prices = "Date,A,B\n2025-01-31,100,100\n2025-02-28,100,\n2025-03-31,100,100\n2025-04-30,100,100\n";

        Assert.Equal(
            months,
            (await OfflineCommand.RunAsJsonAsync("holdings", holdings, "--prices", prices, "--monthly")).Rows.Count()
        );
    }

    [Fact]
    public async Task Rebalancing_does_not_buy_what_was_written_off()
    {
        var holdings = TestHoldings.Csv("", "2025-01-31,A,50%", "2025-01-31,B,50%");
        var prices = "Date,A,B\n2025-01-31,100,100\n2025-02-28,100,0\n2025-03-31,110,0\n";

        (
            await OfflineCommand.RunAsJsonAsync(
                "holdings",
                holdings,
                "--prices",
                prices,
                "--write-off",
                "B",
                "--rebalance",
                "monthly"
            )
        ).AssertColumn("level", 100, 50, 55);
    }

    [Fact]
    public void A_write_off_that_is_filed_reaches_the_managers_model_with_its_finding()
    {
        var platform = new TestPlatform()
            .On("2025-02-01")
            .GivenReferenceFile(ReferenceKind.Prices, "Date,A,B\n2025-01-31,100,100\n")
            .GivenHoldings("2025-01-31,A,95%", "2025-01-31,B,5%")
            .GivenReferenceFile(ReferenceKind.Prices, "Date,A,B\n2025-02-28,100,0\n", "B");

        Assert.Equal(-0.05, Assert.Single(platform.Model().Months).Return, 12);
        Assert.Equal("written-off", Assert.Single(platform.Model().Findings!).Rule);
    }

    [Theory]
    [InlineData("day-first", "2025-04-03")]
    [InlineData("month-first", "2025-03-04")]
    public async Task The_order_of_day_and_month_can_be_stated(string order, string lastDate)
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "holdings",
            TestHoldings.Csv("", "3/3/2025,A,100%"),
            "--prices",
            "Date,A\n3/3/2025,100\n3/4/2025,101\n",
            "--date-order",
            order
        );

        Assert.Equal(lastDate, run.Texts("date")[^1]);
    }

    [Fact]
    public async Task Findings_reach_standard_error_each_row_of_the_JSON_and_its_full_list()
    {
        string[] command = ["holdings", OneFund, "--prices", "Date,A\n2025-01-31,100\n2025-02-03,\n"];

        var run = await OfflineCommand.RunAsJsonAsync(command);
        var full = await OfflineCommand.RunAsJsonAsync([.. command, "--with-findings"]);

        Assert.Matches(@"\.csv: warning: A has no price.*\[price-in-doubt\]", run.Error);
        Assert.All(run.Rows, row => Assert.Equal("price-in-doubt", (string?)row["findings"]![0]));
        Assert.Equal((2, "A"), (full.Json["rows"]!.AsArray().Count, (string?)full.Json["findings"]![0]!["value"]));
    }

    [Theory]
    [InlineData("2026-08-31,\u001B[31mred", @"'\u001B[31mred' is not a number")]
    [InlineData("31/09/2026,1%", "is a day that does not exist")]
    public async Task An_error_names_its_cause_and_escapes_control_characters(string row, string says)
    {
        var run = await OfflineCommand.RunAsync("stats", $"Date,Fund\n{row}\n", "--column", "Fund");

        Assert.Contains(says, run.Error);
        Assert.DoesNotContain('\u001B', run.Error);
    }
}
