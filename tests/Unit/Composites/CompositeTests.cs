namespace Mpi.UnitTests;

/// <summary>Tests composite returns and reports through <c>mpi composite</c>.</summary>
public sealed class CompositeTests
{
    private const string BenchmarksHeader =
        "Investment Manager Reference,Value Date,Liability Return,Cash Return,Hedge Ratio";

    // The GIPS handbook's example. Each flow comes halfway through the month, so it is twice its weighted amount.
    [Theory]
    [InlineData("begin-value", 0.1206)]
    [InlineData("begin-value-flows", 0.1217)]
    [InlineData("aggregate", 0.1217)]
    [InlineData("equal", 0.1233)]
    public async Task The_returns_match_the_GIPS_handbook_example(string method, double expected)
    {
        (string Name, double Opening, double Weighted, double Return)[] members =
        [
            ("A", 450_000, 75_000, 0.12),
            ("B", 785_000, 120_000, 0.14),
            ("C", 1_400_000, -60_000, 0.11),
        ];
        var days = members.SelectMany(member =>
            new TestValuation[]
            {
                new("2020-05-31", member.Opening, Reference: member.Name),
                new("2020-06-15", null, 2 * member.Weighted, Reference: member.Name),
                new(
                    "2020-06-30",
                    member.Opening + (2 * member.Weighted) + (member.Return * (member.Opening + member.Weighted)),
                    Reference: member.Name
                ),
            }
        );

        var run = await Composite(days, method);

        Assert.Equal(expected, run.Rows.Single().Number("return"), 4);
        Assert.Contains("flows over 10%", run.Error);
    }

    [Theory]
    [InlineData("equal", 0.03, 0.02)]
    [InlineData("begin-value", 0.025, 0.02)]
    [InlineData("begin-value-flows", 0.025, 0.02)]
    [InlineData("aggregate", 0.025, 0.02)]
    public async Task Each_method_gives_gross_and_net_returns(string method, double gross, double net)
    {
        TestValuation[] days =
        [
            new("2020-05-31", 1000),
            new("2020-06-30", 1020, null, 20),
            .. TestValuations.MonthEnds("P2", "2020-05", 3000, 3060),
        ];

        var run = await Composite(days, method);

        run.AssertColumn("gross_return", gross);
        run.AssertColumn("return", net);
        run.AssertColumn("assets", 4080);
    }

    [Theory]
    [InlineData("aggregate")]
    [InlineData("begin-value-flows")]
    public async Task A_portfolio_that_joins_does_not_count_as_a_gain(string method)
    {
        TestValuation[] days =
        [
            .. TestValuations.MonthEnds("A", "2020-04", 1000, 1100, 1111),
            new("2020-05-31", 5000, 5000, Reference: "B"),
            new("2020-06-30", 5050, Reference: "B"),
        ];

        (await Composite(days, method, "--table", "years")).AssertColumn("net_return", 0.111);
    }

    [Fact]
    public async Task A_summary_series_is_not_a_member_when_its_portfolios_are_given() =>
        (
            await Composite(
                [
                    .. TestValuations.MonthEnds("A", "2020-05", 10, 11),
                    .. TestValuations.MonthEnds("", "2020-05", 10, 11),
                ],
                "equal"
            )
        ).AssertColumn("assets", 11);

    [Theory]
    [InlineData(6)]
    [InlineData(5)]
    public async Task Dispersion_needs_six_or_more_full_year_members(int count)
    {
        // Six portfolios return 1% to 6% in January, and the last opens five times as large as the others. A seventh
        // joins in February, and does not count.
        var days = Enumerable
            .Range(1, count)
            .SelectMany(n =>
                TestValuations.Growing($"P{n}", "2019-12", n == 6 ? 500 : 100, [n / 100.0, .. new double[11]])
            )
            .Concat(TestValuations.Growing("Late", "2020-01", 100, [0.15, .. new double[10]]));

        var run = await Composite(days, "begin-value", "--table", "years");

        run.AssertColumn("portfolios", count + 1);
        if (count == 5)
        {
            Assert.Equal([""], run.Texts("dispersion_equal"));
            return;
        }

        run.AssertColumn("dispersion_equal", Math.Sqrt(17.5 / 6) / 100);
        run.AssertColumn("dispersion_asset", Math.Sqrt((12.25 + 6.25 + 2.25 + 0.25 + 0.25 + (5 * 2.25)) / 10) / 100);
        foreach (
            var (column, value) in new[]
            {
                ("high", 6),
                ("low", 1),
                ("range", 5),
                ("upper_quartile", 4.75),
                ("lower_quartile", 2.25),
            }
        )
            run.AssertColumn(column, value / 100);
    }

    [Fact]
    public async Task The_report_has_each_year_beside_its_benchmark_and_any_period()
    {
        var days = TestValuations.Growing(
            "P1",
            "2019-12",
            1000,
            Enumerable.Range(0, 36).Select(month => month % 2 == 0 ? 0.03 : -0.01)
        );
        var index = TestValuations.Lines(
            "Date,Index",
            Enumerable.Range(0, 36).Select(month => $"{(M("2020-01") + month).LastDay:O},{month % 2}%")
        );

        var years = await Composite(days, "equal", "--series", index, "--benchmark", "Index", "--table", "years");
        var period = await Composite(days, "equal", "--table", "periods", "--from", "2020-07", "--to", "2021-12");

        years.AssertColumn("net_return", [.. Enumerable.Repeat(Math.Pow(1.03 * 0.99, 6) - 1, 3)]);
        years.AssertColumn("benchmark_return", [.. Enumerable.Repeat(Math.Pow(1.01, 6) - 1, 3)]);
        Assert.Equal(["", ""], years.Texts("deviation_3y")[..2]);
        Assert.Equal(0.02 * Math.Sqrt(12), years.Rows.Last().Number("deviation_3y"), 10);
        Assert.Equal(0.005 * Math.Sqrt(12), years.Rows.Last().Number("benchmark_deviation_3y"), 10);
        Assert.Equal(Math.Pow(1.03 * 0.99, 9) - 1, period.Rows.First().Number("cumulative_return"), 10);
        Assert.Equal(Math.Pow(1.03 * 0.99, 6) - 1, period.Rows.First().Number("annualised_return"), 10);
    }

    [Fact]
    public async Task Nothing_is_linked_across_a_month_without_members()
    {
        TestValuation[] days =
        [
            .. TestValuations.MonthEnds("A", "2020-01", 100, 101),
            .. TestValuations.MonthEnds("B", "2020-03", 100, 102),
        ];

        (await Composite(days, "equal", "--table", "years")).AssertColumn("net_return", 0.01, 0.02);
        Assert.Contains("2020-03", (await Composite(days, "equal", "--table", "periods")).Texts("absent_because")[0]);
    }

    [Fact]
    public async Task The_firms_assets_are_converted_at_the_month_ends_rate()
    {
        var days = TestValuations
            .MonthEnds("A", "2020-05", 100, 100)
            .Concat(TestValuations.MonthEnds("B", "2020-05", 375, 375).Select(day => day with { Currency = "USD" }));

        var run = await Composite(days, "equal", "--prices", "Date,GBPUSD\n2020-06-29,1.25\n", "--table", "years");

        run.AssertColumn("firm_assets", 400, 500);
        run.AssertColumn("share_of_firm", 0.25, 0.75);
    }

    [Theory]
    [InlineData("no", (1.04 / 1.02) - 1)]
    [InlineData("yes", 0.02)]
    public async Task Relative_returns_are_ratios_but_may_be_differences_before_2020(string subtracts, double december)
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "composite",
            TestValuations.Csv(TestValuations.Growing("P1", "2019-11", 100, 0.04, 0.04)),
            "--definitions",
            $"Composite,Currency,Method,Subtracts Before 2020\nAll,GBP,relative,{subtracts}\n",
            "--benchmarks",
            TestValuations.Lines(BenchmarksHeader, "P1,2019-12-31,2%,,", "P1,2020-01-31,2%,,")
        );

        run.AssertColumn("return", december, (1.04 / 1.02) - 1);
    }

    [Fact]
    public async Task Schemes_weigh_equally_against_their_liabilities_and_their_hedges()
    {
        var run = await Composite(
            [
                .. TestValuations.MonthEnds("A", "2020-05", 100, 103),
                .. TestValuations.MonthEnds("B", "2020-05", 900, 909),
            ],
            "relative",
            "--benchmarks",
            TestValuations.Lines(BenchmarksHeader, "A,2020-06-30,2%,0.5%,60%", "B,2020-06-30,-1%,0.5%,80%")
        );

        run.AssertColumn("return", (((1.03 / 1.02) + (1.01 / 0.99)) / 2) - 1);
        run.AssertColumn("hedge_adjusted_return", (((1.03 / 1.014) + (1.01 / 0.993)) / 2) - 1);
    }

    [Fact]
    public async Task A_scheme_without_its_liability_return_withholds_the_month()
    {
        var run = await OfflineCommand.RunAsync(
            "composite",
            TestValuations.Csv([
                .. TestValuations.MonthEnds("A", "2020-05", 100, 103),
                .. TestValuations.MonthEnds("B", "2020-05", 900, 909),
            ]),
            "--method",
            "relative",
            "--benchmarks",
            TestValuations.Lines(BenchmarksHeader, "A,2020-06-30,2%,,")
        );

        Assert.Equal(1, run.Status);
        Assert.Contains("2020-06 is withheld. B has no liability return", run.Error);
    }

    [Fact]
    public async Task The_fiduciary_report_gives_risk_over_each_standard_period()
    {
        var relative = Enumerable.Range(0, 90).Select(month => month % 2 == 0 ? 0.03 : -0.01);
        var liabilities = Enumerable.Range(0, 90).Select(month => $"P1,{(M("2015-01") + month).LastDay:O},1%,0%,100%");

        var run = await Composite(
            TestValuations.Growing("P1", "2014-12", 100, relative.Select(rate => ((1 + rate) * 1.01) - 1)),
            "relative",
            "--benchmarks",
            TestValuations.Lines(BenchmarksHeader, liabilities),
            "--table",
            "periods"
        );

        foreach (var series in new[] { "relative", "hedge-adjusted" })
        {
            var rows = run.Rows.Where(row => $"{row["series"]}" == series).ToList();
            Assert.Equal(["1y", "3y", "5y", "7y", "inception"], rows.Select(row => $"{row["period"]}"));
            Assert.All(rows, row => Assert.Equal(0.02 * Math.Sqrt(12), row.Number("deviation"), 10));
            Assert.All(rows, row => Assert.Equal(0.12 / (0.02 * Math.Sqrt(12)), row.Number("information_ratio"), 10));
            Assert.All(rows, row => Assert.Equal(0.01, row.Number("max_drawdown"), 10));
        }
    }

    // GIPS 32.A.31.
    [Theory]
    [InlineData(
        0.0550,
        new[] { -5.496, 4.277, -0.48, -0.749, 3.477, 2.478, -1.988, -0.899, -2.348, 2.008, 2.158, 0.11 }
    )]
    [InlineData(0.0734, new[] { 3.428, 0.23, -1.469, 3.538, -2.219, -0.57, 1.739, -0.18, 0.26, 0.34, -1.919, -4.887 })]
    public async Task The_drawdowns_match_the_GIPS_example(double expected, double[] percentages)
    {
        var run = await Composite(
            TestValuations.Growing("P1", "2019-12", 100, percentages.Select(rate => rate / 100)),
            "relative",
            "--table",
            "periods",
            "--benchmarks",
            TestValuations.Lines(
                BenchmarksHeader,
                Enumerable.Range(0, 12).Select(month => $"P1,{(M("2020-01") + month).LastDay:O},0%,,")
            )
        );

        Assert.Equal(expected, run.Rows.First(row => $"{row["series"]}" == "relative").Number("max_drawdown"), 4);
    }

    private static Task<CommandRun> Composite(
        IEnumerable<TestValuation> days,
        string method,
        params string[] options
    ) => OfflineCommand.RunAsJsonAsync(["composite", TestValuations.Csv(days), "--method", method, .. options]);
}
