namespace Mpi.UnitTests;

/// <summary>Tests returns calculated from valuations and cash flows through <c>mpi returns</c>.</summary>
public sealed class ValuationTests
{
    private static readonly TestValuation May = new("2020-05-31", 1000);

    // The worked example of GIPS 32.A.18.
    private static readonly TestValuation[] GipsExample =
    [
        new("2020-05-31", 100_000),
        new("2020-06-06", null, -2000),
        new("2020-06-11", 125_000, 20_000),
        new("2020-06-30", 135_000),
    ];

    [Theory]
    [InlineData("dietz", 0.1531)]
    [InlineData("dietz --large-flow 10%", 0.1563)]
    [InlineData("dietz --large-flow 20%", 0.1563)]
    [InlineData("dietz --large-flow 20.01%", 0.1531)]
    [InlineData("dietz --large-flow 20000", 0.1563)]
    [InlineData("dietz --large-flow 20001", 0.1531)]
    [InlineData("dietz --large-flow 50% --large-flow 15000", 0.1563)]
    public async Task The_returns_match_the_GIPS_example(string options, double expected) =>
        Assert.Equal(expected, (await Returns(options, GipsExample)).Rows.Single().Number("return"), 4);

    [Theory]
    [InlineData("end", 24, 19)]
    [InlineData("start", 25, 20)]
    public async Task A_flow_is_weighted_by_the_days_for_which_it_was_invested(
        string timing,
        double first,
        double second
    ) =>
        (await Returns($"dietz --flows {timing}", GipsExample)).AssertColumn(
            "return",
            17_000 / (100_000 - (2000 * first / 30) + (20_000 * second / 30))
        );

    [Fact]
    public async Task The_internal_rate_grows_the_flows_into_the_closing_value()
    {
        var growth = 1 + (await Returns("irr", GipsExample)).Rows.Single().Number("return");

        Assert.Equal(
            135_000,
            (100_000 * growth) - (2000 * Math.Pow(growth, 24.0 / 30)) + (20_000 * Math.Pow(growth, 19.0 / 30)),
            5
        );
    }

    [Theory]
    [InlineData("daily", (1530.0 - 500) / 1000 * 1600 / 1530)]
    [InlineData("irr --large-flow 10%", (1530.0 - 500) / 1000 * 1600 / 1530)]
    [InlineData("daily --flows start", 1020.0 / 1000 * 1600 / (1020 + 500))]
    [InlineData("dietz --flows start --large-flow 10%", 1020.0 / 1000 * 1600 / (1020 + 500))]
    public async Task A_month_is_split_on_the_day_of_a_large_flow_or_the_day_before(string options, double growth) =>
        (
            await Returns(options, May, new("2020-06-09", 1020), new("2020-06-10", 1530, 500), new("2020-06-30", 1600))
        ).AssertColumn("return", growth - 1);

    [Theory]
    [InlineData("daily", "that day")]
    [InlineData("dietz --large-flow 10% --flows start", "9 June 2020")]
    public async Task A_flow_that_needs_a_valuation_and_has_none_is_refused(string options, string wanted)
    {
        var file = TestValuations.Csv([May, new("2020-06-10", null, 500), new("2020-06-30", 1600)]);

        var run = await OfflineCommand.RunAsync(["returns", file, "--method", .. options.Split(' ')]);

        Assert.Equal(1, run.Status);
        Assert.All(["P1", "line 3", wanted], words => Assert.Contains(words, run.Error));
    }

    [Theory]
    [InlineData(3, ((1 + (30 / (1000 + (60 * 2.0 / 12)))) * 1200 / 1150) - 1)]
    [InlineData(2, 80 / (1000 + (60 * 20.0 / 30) + (60 * 18.0 / 30)))]
    public async Task Small_flows_within_the_policys_window_can_add_up_to_a_large_flow(int days, double expected) =>
        (
            await Returns(
                $"dietz --large-flow 10% --large-flow-days {days}",
                May,
                new("2020-06-10", null, 60),
                new("2020-06-12", 1150, 60),
                new("2020-06-30", 1200)
            )
        ).AssertColumn("return", expected);

    [Fact]
    public async Task Flows_of_one_day_are_added_up() =>
        (
            await Returns(
                "dietz",
                May,
                new("2020-06-15", null, 70),
                new("2020-06-15", null, -30),
                new("2020-06-30", 1091)
            )
        ).AssertColumn("return", 51.0 / 1020);

    [Fact]
    public async Task A_month_may_end_on_its_last_business_day()
    {
        // 29 May 2020 was a Friday, and 31 August a bank holiday. Two weekdays follow 28 September.
        var run = await Returns(
            "dietz",
            new("2020-05-29", 1000),
            new("2020-05-30", null, 320),
            new("2020-06-30", 1451),
            new("2020-07-31", 1451),
            new("2020-08-28", 1451 * 1.02),
            new("2020-09-28", 1500)
        );

        run.AssertColumn("return", 131 / (1000 + (320 * 31.0 / 32)), 0, 0.02);
        Assert.Equal(["2020-06-30", "2020-07-31", "2020-08-31"], run.Texts("month"));
    }

    [Theory]
    [InlineData(10.0, null, "", 0.05, 0.04)]
    [InlineData(-10.0, null, "", 0.03, 0.04)]
    [InlineData(null, 10.0, "", 0.04, 0.04)]
    [InlineData(10.0, null, " --fee 1.2%", 0.05, (1.05 * 0.999) - 1)]
    [InlineData(
        null,
        null,
        " --fee 1.2% --fee 0.6%@250",
        0.04,
        (1.04 * (1 - (((0.012 * 0.25) + (0.006 * 0.75)) / 12))) - 1
    )]
    public async Task Fees_are_the_difference_between_gross_and_net_returns(
        double? paid,
        double? bundled,
        string schedule,
        double gross,
        double net
    )
    {
        var run = await Returns($"dietz{schedule}", May, new("2020-06-30", 1040, null, paid) { Bundled = bundled });

        run.AssertColumn("gross_return", gross);
        run.AssertColumn("return", net);
    }

    [Fact]
    public async Task Accrued_income_and_reclaimable_tax_are_in_the_value_and_flags_are_shown()
    {
        var run = await Returns(
            "dietz",
            May,
            new("2020-06-30", 1000)
            {
                Income = 15,
                Tax = 5,
                Estimated = "Y",
                Level = 3,
            }
        );

        run.AssertColumn("return", 0.02);
        Assert.Equal(["true", "3"], [.. run.Texts("estimated"), .. run.Texts("fair_value_level")]);
    }

    [Theory]
    [InlineData("dietz")]
    [InlineData("daily")]
    [InlineData("irr")]
    public async Task An_empty_portfolio_has_no_return_and_a_full_withdrawal_is_not_a_loss(string method)
    {
        TestValuation[] funded = [May with { Value = 0 }, new("2020-06-20", null, 1000), new("2020-06-30", 1010)];
        Assert.Empty((await Returns($"{method} --partial", May with { Value = 0 }, new("2020-06-30", 0))).Rows);
        Assert.Empty((await Returns(method, funded)).Rows);

        foreach (var options in new[] { $"{method} --partial", $"{method} --partial --flows start" })
        {
            var sinceFunding = await Returns(options, funded);
            sinceFunding.AssertColumn("return", 0.01);
            Assert.Equal(["false"], sinceFunding.Texts("full_month"));
            (await Returns(options, May, new("2020-06-30", 0, -1080))).AssertColumn("return", 0.08);
            (await Returns(options, May, new("2020-06-12", null, -1080), new("2020-06-30", 0))).AssertColumn(
                "return",
                0.08
            );
        }
    }

    [Fact]
    public async Task Several_internal_rates_are_named_and_none_is_chosen()
    {
        // With x = √(1 + R), 100x² − 230x + 132 = 0 has the roots 1.1 and 1.2.
        var file = TestValuations.Csv([
            May with
            {
                Value = 100,
            },
            new("2020-06-15", null, -230),
            new("2020-06-30", 1, 133),
        ]);

        var run = await OfflineCommand.RunAsync("returns", file, "--method", "irr");

        Assert.Equal(1, run.Status);
        Assert.Contains("21% and 44%", run.Error);
    }

    [Fact]
    public async Task The_workings_show_each_part_its_weights_and_its_lines()
    {
        var run = await OfflineCommand.RunAsync(
            "returns",
            TestValuations.Csv(GipsExample),
            "--method",
            "dietz",
            "--large-flow",
            "10%",
            "--explain"
        );

        Assert.All(["weight 0.4545", "8.0000%", "15.6294%", "lines 2, 3, 4, 5"], words =>
            Assert.Contains(words, run.Output)
        );
    }

    [Fact]
    public async Task A_file_that_ends_within_a_quarter_gets_no_warning() =>
        Assert.Empty(
            (
                await Returns(
                    "dietz",
                    [.. TestValuations.TrackRecord(to: "2024-11"), .. TestValuations.TrackRecord("P2", "2024-07")]
                )
            ).Error
        );

    private static Task<CommandRun> Returns(string options, params TestValuation[] days) =>
        OfflineCommand.RunAsJsonAsync(["returns", TestValuations.Csv(days), "--method", .. options.Split(' ')]);
}
