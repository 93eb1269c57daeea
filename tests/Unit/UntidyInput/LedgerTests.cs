using Mpi.Storage;

namespace Mpi.UnitTests;

public sealed class LedgerTests
{
    [Fact]
    public async Task Accrued_fees_lower_the_net_return_when_they_are_owed_and_not_when_they_are_paid()
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "returns",
            TestValuations.Csv([
                new("2024-12-31", 1000),
                new("2025-01-31", 1020) { AccruedFees = 5 },
                new("2025-02-28", 1015, Fees: 5) { AccruedFees = 0 },
            ]),
            "--method",
            "dietz"
        );

        run.AssertColumn("return", 0.015, 0);
        run.AssertColumn("gross_return", 0.02, 0);
    }

    [Fact]
    public async Task A_portfolio_that_pays_its_bundled_fee_each_quarter_bears_no_schedule_in_any_month()
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "returns",
            TestValuations.Csv([
                new("2024-12-31", 1000),
                new("2025-01-31", 1010),
                new("2025-02-28", 1010),
                new("2025-03-31", 1008.99) { Bundled = 1.01 },
            ]),
            "--method",
            "dietz",
            "--fee",
            "1.2%"
        );

        run.AssertColumn("return", 0.01, 0, -0.001);
    }

    [Fact]
    public async Task An_aggregate_applies_its_schedule_only_to_the_members_that_bear_it()
    {
        var run = await OfflineCommand.RunAsJsonAsync(
            "composite",
            TestValuations.Csv([
                new("2024-12-31", 1000),
                new("2025-01-31", 1000),
                new("2024-12-31", 1000, Reference: "P2"),
                new("2025-01-31", 1000, Reference: "P2") { Bundled = 3 },
            ]),
            "--method",
            "aggregate",
            "--fee",
            "1.2%"
        );

        // P1 pays 0.1% of 1,000, out of 2,000 in all.
        run.AssertColumn("return", -0.0005);
    }

    [Fact]
    public async Task A_last_fee_that_is_paid_after_the_withdrawal_is_a_cost_of_the_closing_month()
    {
        var file = TestValuations.Csv([
            new("2025-02-28", 1000),
            new("2025-03-10", 10, -1040),
            new("2025-03-20", 0, Fees: 10),
        ]);

        var run = await OfflineCommand.RunAsJsonAsync("returns", file, "--method", "dietz", "--partial");

        run.AssertColumn("return", 0.04);
        run.AssertColumn("gross_return", 0.05);
    }

    [Fact]
    public async Task A_small_fee_does_not_disguise_a_total_loss()
    {
        var run = await OfflineCommand.RunAsync(
            "returns",
            TestValuations.Csv([new("2025-02-28", 1000), new("2025-03-31", 0, Fees: 10)]),
            "--method",
            "dietz"
        );

        Assert.Equal(1, run.Status);
        Assert.Contains("[total-loss]", run.Error);
    }

    [Fact]
    public async Task Equal_flows_between_the_repeated_valuations_of_joined_statements_are_refused_as_ambiguous()
    {
        var run = await OfflineCommand.RunAsync(
            "returns",
            TestValuations.Csv([
                new("2024-12-31", 1000),
                new("2025-01-31", 1010),
                new("2025-01-31", 1010),
                new("2025-02-10", null, 5),
                new("2025-02-10", null, 5),
                new("2025-02-28", 1030),
                new("2025-02-28", 1030),
                new("2025-03-31", 1040),
            ]),
            "--method",
            "dietz"
        );

        Assert.Equal(1, run.Status);
        Assert.Contains("as one sum", run.Error);
    }

    [Fact]
    public async Task Money_weighted_returns_are_by_calendar_year_on_actual_days_and_absent_without_a_year_end()
    {
        // Every sum grows by 10% in 365 days. 2024 has 366, and the flow of 2 July 2024 is in for the last 182 of them.
        var closing = (1100 * Math.Pow(1.1, 366 / 365.0)) + (500 * Math.Pow(1.1, 182 / 365.0));
        var file = TestValuations.Csv([
            new("2022-12-31", 1000),
            new("2023-12-31", 1100),
            new("2024-07-02", null, 500),
            new("2024-12-31", closing),
            new("2026-06-30", closing * Math.Pow(1.1, 546 / 365.0)),
        ]);

        var run = await OfflineCommand.RunAsJsonAsync("returns", file, "--method", "irr", "--table", "periods");

        Assert.Equal(["2023", "2024", "2025", "2026", "since inception"], run.Texts("period"));
        Assert.Equal(
            [0.1, 0.1, null, null, 0.1],
            run.Rows.Select(row => (double?)row["annualised_return"] is { } rate ? Math.Round(rate, 9) : (double?)null)
        );
        Assert.Equal(Math.Pow(1.1, 366 / 365.0) - 1, run.Rows.ElementAt(1).Number("cumulative_return"), 9);
        Assert.Contains("no valuation at the end of 2025", run.Error);
    }

    [Fact]
    public async Task The_firms_assets_are_unknown_while_a_portfolio_outside_the_composite_is_not_valued()
    {
        var other = TestValuations
            .MonthEnds("P2", "2024-11", 500, 500, 500)
            .Select(day => day with { Mandate = "Income" })
            .Where(day => day.Date != "2024-12-31");
        var file = TestValuations.Csv([.. TestValuations.MonthEnds("P1", "2024-11", 1000, 1010, 1020), .. other]);

        var run = await OfflineCommand.RunAsJsonAsync(
            "composite",
            file,
            "--method",
            "equal",
            "--table",
            "years",
            "--composite",
            "Growth"
        );

        Assert.Equal([null, 1520], run.Rows.Select(row => (double?)row["firm_assets"]));
        Assert.Contains("P2 has no valuation", run.Error);
    }

    [Theory]
    [InlineData("P1", 1000)]
    [InlineData("P9", 1400)]
    public async Task A_carve_out_counts_once_in_the_assets_only_beside_its_own_parent(string parent, double assets)
    {
        var file = TestValuations.Csv([
            .. TestValuations.MonthEnds("P1", "2024-11", 990, 1000),
            .. TestValuations.MonthEnds("P2", "2024-11", 390, 400),
        ]);
        var profiles = $"Reference,Carve Out,Own Cash,Parent\nP2,yes,yes,{parent}\n";

        (
            await OfflineCommand.RunAsJsonAsync("composite", file, "--method", "equal", "--profiles", profiles)
        ).AssertColumn("assets", assets);
    }

    [Theory]
    [InlineData("acknowledged")]
    [InlineData("declared closed")]
    [InlineData("paid out")]
    [InlineData("valued again")]
    public void A_portfolio_that_stops_with_money_holds_up_approval_despite_a_checksum_until_it_is(string remedy)
    {
        var platform = new TestPlatform().GivenValuations([
            .. TestValuations.TrackRecord(),
            .. TestValuations.TrackRecord("P2"),
        ]);
        var text = TestValuations.Csv(TestValuations.TrackRecord(to: "2025-03", months: 3));
        var file = platform.Send(text, vouchedHash: BlobStore.HashOf(System.Text.Encoding.UTF8.GetBytes(text))).Number;
        Assert.Contains("not declared closed: P2", Assert.Single(platform.Drafts[^1].Obstacles));

        _ = remedy switch
        {
            "acknowledged" => platform.Given(new WarningsAcknowledged(file)),
            "declared closed" => platform.Given(new PortfoliosClosed(["P2"], M("2024-12"))),
            "paid out" => platform.GivenValuations(new TestValuation("2025-01-15", 0, -1000, Reference: "P2")),
            _ => platform.GivenValuations(TestValuations.TrackRecord("P2", "2025-03", 3)),
        };

        Assert.Empty(platform.Drafts[^1].Obstacles);
    }
}
