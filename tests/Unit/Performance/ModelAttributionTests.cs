namespace Mpi.UnitTests;

/// <summary>Tests a model's weights and contributions through <c>mpi holdings --table</c>.</summary>
public sealed class ModelAttributionTests
{
    private const string Prices = "Date,A,B\n2024-01-31,100,50\n2024-02-15,120,50\n2024-02-29,132,45\n";

    private static readonly string EqualHoldings = TestHoldings.Csv("", "2024-01-31,A,50%", "2024-01-31,B,50%");

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Fact]
    public async Task Weights_drift_with_prices_and_a_fee_does_not_change_them()
    {
        var weights = await RunAsync(EqualHoldings, Prices, "weights", "--fee", "1%");

        Assert.Equal(["A", "B", "A", "B", "A", "B"], weights.Texts("instrument"));
        weights.AssertColumn("weight", 0.5, 0.5, 60.0 / 110, 50.0 / 110, 66.0 / 111, 45.0 / 111);
    }

    [Fact]
    public async Task A_contribution_follows_the_holding_through_a_trade_and_the_fee_has_its_own_row()
    {
        var holdings = TestHoldings.Csv(
            "",
            "2024-01-31,A,50%",
            "2024-01-31,B,50%",
            "2024-02-15,B,80%",
            "2024-02-15,Cash,20%"
        );

        var rows = await RunAsync(holdings, Prices, "contributions", "--fee", "1.2%", "--fee-frequency", "monthly");

        // A gains 10 points. Then 88 points in B lose a tenth, and the fee takes 0.1% of the remaining 101.2.
        Assert.Equal(["A", "B", "Cash", "Fees"], rows.Texts("instrument"));
        rows.AssertColumn("contribution", 0.10, -0.088, 0, -0.001012);
    }

    [Fact]
    public async Task Each_fund_bears_its_own_charge_at_its_drifted_weight()
    {
        var holdings = TestHoldings.Csv(",Fund Expense", "2024-01-31,A,50%,0.73%", "2024-01-31,B,50%,0.365%");

        var rows = await RunAsync(holdings, Prices, "contributions");

        // The charges are 0.002% and 0.001% a day, for 15 days and then for 14.
        rows.AssertColumn(
            "fund_expenses",
            2e-5 * ((15 * 0.5) + (14 * 60.0 / 110)),
            1e-5 * ((15 * 0.5) + (14 * 50.0 / 110)),
            0
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Contributions_add_up_to_each_months_return_and_weights_to_one(int seed)
    {
        var random = new Random(seed);
        var days = Enumerable.Range(0, 200).Select(new DateOnly(2024, 1, 2).AddDays).ToList();
        var weekdays = days.Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday));
        var prices = TestValuations.Lines(
            "Date,A,B,C",
            weekdays.Select(day => $"{day:O},{Price()},{Price()},{Price()}")
        );

        // Trades also fall on weekends, and Sunday 30 June is between one month's last level and the next month's first.
        DateOnly[] tradeDays = [days[0], new(2024, 6, 30), .. days.Where(_ => random.Next(15) == 0)];
        var trades = tradeDays.Distinct().Order().SelectMany(Trade).ToList();
        var holdings = TestHoldings.Csv(",Fund Expense", trades);
        string[] terms =
        [
            "--fee",
            "1.5%",
            "--fee-frequency",
            seed % 2 == 0 ? "daily" : "quarterly",
            "--rebalance",
            "monthly",
        ];

        var months = (await RunAsync(holdings, prices, "months", terms)).Rows.ToList();
        var parts = (await RunAsync(holdings, prices, "contributions", terms)).Rows.ToLookup(row => $"{row["month"]}");
        var weights = (await RunAsync(holdings, prices, "weights", terms)).Rows.GroupBy(row => $"{row["date"]}");

        Assert.Equal((5, 5), (months.Count, parts.Count));
        foreach (var month in months)
        {
            var own = parts[$"{month["month"]}"];
            Assert.Equal(month.Number("return"), own.Sum(row => row.Number("contribution")), 1e-11);
            Assert.Equal(month.Number("fund_expenses"), own.Sum(row => row.Number("fund_expenses")), 1e-11);
        }

        Assert.All(weights, day => Assert.Equal(1, day.Sum(row => row.Number("weight")), 1e-11));

        double Price() => random.Next(9500, 10500) / 100.0;

        string[] Trade(DateOnly day)
        {
            var share = random.Next(10, 90);
            return [$"{day:O},A,{share}%,0.5%", $"{day:O},{(random.Next(2) == 0 ? "B" : "C")},{100 - share}%,0.2%"];
        }
    }

    [Fact]
    public async Task Two_different_tables_cannot_be_chosen()
    {
        var run = await OfflineCommand.RunAsync(
            "holdings",
            EqualHoldings,
            "--prices",
            Prices,
            "--table",
            "weights",
            "--monthly"
        );

        Assert.Equal(2, run.Status);
        Assert.Contains("Give only one of", run.Error);
    }

    private static Task<CommandRun> RunAsync(string holdings, string prices, string table, params string[] options) =>
        OfflineCommand.RunAsJsonAsync(["holdings", holdings, "--prices", prices, "--table", table, .. options]);
}
