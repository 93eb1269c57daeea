namespace Mpi.UnitTests;

/// <summary>Tests the index of a model portfolio through <c>mpi holdings</c>.</summary>
public sealed class HoldingsTests
{
    private const string RisingPrices = "Date,A,B\n2024-01-30,100,50\n2024-01-31,110,50\n2024-02-01,121,50\n";
    private const string FlatPrices =
        "Date,A\n2024-01-16,10\n2024-01-31,10\n2024-02-15,10\n2024-02-29,10\n2024-03-28,10\n2024-04-02,10\n";

    private static readonly string EqualHoldings = TestHoldings.Csv("", "2024-01-30,A,50%", "2024-01-30,B,50%");

    [Fact]
    public async Task Weights_drift_with_prices() =>
        (await Levels(EqualHoldings, RisingPrices)).AssertColumn("level", 100, 105, 110.5);

    [Theory]
    [InlineData("daily", 105 * 1.05)]
    [InlineData("monthly", 105 * 1.05)]
    [InlineData("quarterly", 110.5)]
    public async Task A_standing_instruction_rebalances_at_the_end_of_each_period(string frequency, double last)
    {
        (await Levels(EqualHoldings, RisingPrices, "--rebalance", frequency)).AssertColumn("level", 100, 105, last);
        (
            await Levels(
                TestHoldings.Csv(",Rebalance", $"2024-01-30,A,50,{frequency}", "2024-01-30,B,50,"),
                RisingPrices
            )
        ).AssertColumn("level", 100, 105, last);
    }

    [Fact]
    public async Task A_trade_is_made_at_the_close_after_the_days_drift() =>
        (await Levels(TestHoldings.Csv("", "2024-01-30,B,1", "2024-01-31,A,1"), RisingPrices)).AssertColumn(
            "level",
            100,
            100,
            110
        );

    [Fact]
    public async Task A_trade_on_a_day_without_prices_uses_the_latest_prices() =>
        (
            await Levels(
                TestHoldings.Csv("", "2024-02-01,B,1", "2024-02-03,A,1"),
                "Date,A,B\n2024-02-01,1,1\n2024-02-02,2,1.1\n2024-02-05,3,5\n"
            )
        ).AssertColumn("level", 100, 110, 165);

    [Fact]
    public async Task A_missing_price_is_carried_forward_and_flagged()
    {
        var run = await Levels(
            TestHoldings.Csv("", "2024-01-30,A,1"),
            "Date,A,B\n2024-01-30,100,1\n2024-01-31,,1\n2024-02-01,102,1\n"
        );

        run.AssertColumn("level", 100, 100, 102);
        Assert.Contains("A has no price, so its last one is carried forward, on 2024-01-31", run.Error);
    }

    [Fact]
    public async Task A_price_in_pounds_among_pence_is_flagged_and_not_read_as_a_fall()
    {
        var run = await Levels(
            TestHoldings.Csv("", "2024-01-30,A,1"),
            "Date,A\n2024-01-30,4082\n2024-01-31,40.90\n2024-02-01,4100\n"
        );

        run.AssertColumn("level", 100, 100 * 4090.0 / 4082, 100 * 4100.0 / 4082);
        Assert.Contains(
            "pounds while its other prices are in pence, so it is multiplied by 100, on 2024-01-31",
            run.Error
        );
    }

    [Fact]
    public async Task Price_warnings_are_grouped_by_instrument_and_kind_and_can_be_listed_in_full()
    {
        var prices = TestValuations.Lines(
            "Date,A,B",
            Enumerable
                .Range(0, 200)
                .Select(day =>
                    $"{new DateOnly(2024, 1, 30).AddDays(day):O},{(day % 2 == 1 || day == 2 ? "" : 100)},{(day == 199 ? 1 : 100)}"
                )
        );

        var run = await Levels(EqualHoldings, prices, "--flags");

        var warnings = Array.FindAll(run.Error.Split('\n'), line => line.Contains(": warning: "));
        Assert.Equal((2, 100), (warnings.Length, run.Rows.Count()));
        Assert.Contains("B has a price that appears to be in pounds", warnings[0]);
        Assert.Contains(
            "101 days from 2024-01-31 to 2024-08-16. The longest of 99 runs is on 3 days from 2024-01-31",
            warnings[1]
        );
    }

    [Theory]
    [InlineData(
        "daily",
        (1 - (0.012 * 15 / 365)) * (1 - (0.012 * 15 / 365)) * (1 - (0.012 * 14 / 365)) * (1 - (0.012 * 28 / 365))
    )]
    [InlineData("monthly", (1 - (0.001 * 15 / 31)) * 0.999 * 0.999)]
    [InlineData("quarterly", 1 - (0.003 * 75 / 91))]
    [InlineData("annually", 1)]
    public async Task A_fee_is_taken_at_each_periods_end_and_pro_rata_for_the_first(string frequency, double kept) =>
        Assert.Equal(
            100 * kept,
            (
                await Levels(
                    TestHoldings.Csv("", "2024-01-16,A,1"),
                    FlatPrices,
                    "--fee",
                    "1.2%",
                    "--fee-frequency",
                    frequency
                )
            )
                .Rows.ElementAt(4)
                .Number("level"),
            10
        );

    [Fact]
    public async Task The_highest_combined_fee_applies()
    {
        var file = TestHoldings.Csv(
            ",Fee,Account Fee,Fee Frequency",
            "2024-01-31,A,50%,1%,,monthly",
            "2024-01-31,Cash,50%,0.9%,0.3%,"
        );

        (await Levels(file, FlatPrices, "--monthly", "--fee", "1.1%")).AssertColumn("return", -0.001, -0.001);
    }

    [Fact]
    public async Task Fund_expenses_follow_the_daily_weights_and_are_not_deducted_again()
    {
        var run = await Levels(
            TestHoldings.Csv(",Fund Expense", "2024-01-31,A,50%,1%", "2024-01-31,B,50%,0.2%"),
            "Date,A,B\n2024-01-31,1,1\n2024-02-09,3,1\n2024-02-29,3,1\n",
            "--monthly"
        );

        run.AssertColumn("return", 1);
        run.AssertColumn(
            "fund_expenses",
            ((((0.5 * 0.01) + (0.5 * 0.002)) * 9) + (((0.75 * 0.01) + (0.25 * 0.002)) * 20)) / 365
        );
    }

    [Theory]
    [InlineData("A,90%;B,30%;Z,-20%", 107.5)]
    [InlineData("A,98%;Z,2%", 110)]
    [InlineData("A,49%;Z,1%;Cash,50%", 100 + (10 * 49.0 / 99))]
    [InlineData("cash,100%", 100)]
    public async Task Shorts_and_small_unpriced_positions_are_dropped_and_the_rest_rescaled(
        string positions,
        double level
    ) =>
        Assert.Equal(
            level,
            (
                await Levels(
                    TestHoldings.Csv("", positions.Split(';').Select(position => $"2024-01-30,{position}")),
                    RisingPrices
                )
            )
                .Rows.ElementAt(1)
                .Number("level"),
            10
        );

    [Fact]
    public async Task Cash_earns_its_own_series_if_there_is_one() =>
        (await Levels(TestHoldings.Csv("", "2024-01-30,Cash,1"), RisingPrices.Replace(",A,", ",CASH,"))).AssertColumn(
            "level",
            100,
            110,
            121
        );

    [Theory]
    [InlineData("GBP", 103)]
    [InlineData("USD", 101)]
    public async Task A_sterling_model_prefers_the_London_sterling_listing(string currency, double level) =>
        (
            await Levels(
                TestHoldings.Csv("", "2024-01-30,A,1").Replace("GBP", currency),
                "Date,A,A XLON USD,A XLON GBP\n2024-01-30,100,100,100\n2024-01-31,101,102,103\n"
            )
        ).AssertColumn("level", 100, level);

    private static Task<CommandRun> Levels(string holdings, string prices, params string[] options) =>
        OfflineCommand.RunAsJsonAsync(["holdings", holdings, "--prices", prices, .. options]);
}
