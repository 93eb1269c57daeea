using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>Valuations as a source of a mandate's returns.</summary>
public sealed class SourceTests
{
    private static readonly ReturnPolicy WithFee = ReturnPolicy.Standard with { Fees = [new FeeTier(0.012)] };

    [Fact]
    public void Valuations_reach_the_index_and_a_final_value_restates_both_months_that_it_touches()
    {
        var platform = new TestPlatform()
            .Given(TrackRecord(), "Birch")
            .Given(TrackRecord(), "Cedar")
            .GivenValuations(
                TestValuations
                    .TrackRecord()
                    .Select(day => day.Date == "2024-09-30" ? day with { Estimated = "yes" } : day)
            );
        platform.Approve();
        Assert.Equal((0.01 - 0.008 - 0.008) / 3, platform.IndexMonth("2024-09")!.Return, 12);

        var sent = platform.SendValuations(new TestValuation("2024-09-30", 1040));

        Assert.Equal(["final-value"], sent.Rules);
        Assert.Equal(2, platform.Drafts.Single().Release.Version);
        Assert.Equal((0.04 - 0.008 - 0.008) / 3, platform.IndexMonth("2024-09")!.Return, 12);
        Assert.Equal(((1000.0 / 1040) - 1 + 0.012 + 0.012) / 3, platform.IndexMonth("2024-10")!.Return, 12);

        platform.Decide(new SubmissionVoided(sent.Number));
        Assert.Empty(platform.Drafts);
    }

    [Fact]
    public void A_blank_keeps_a_known_flow_and_a_zero_removes_it()
    {
        var platform = new TestPlatform().GivenValuations([
            .. TestValuations.TrackRecord(),
            new("2025-01-31", 1060, 50),
        ]);

        Assert.Equal(
            0.02,
            platform.GivenValuations(new TestValuation("2025-01-31", 1070)).MandateMonth("2025-01")!.Return,
            12
        );
        Assert.Equal(
            0.07,
            platform.GivenValuations(new TestValuation("2025-01-31", null, 0)).MandateMonth("2025-01")!.Return,
            12
        );
    }

    [Fact]
    public void Retracting_a_valuation_removes_the_returns_of_its_month_and_the_next()
    {
        var platform = new TestPlatform()
            .GivenValuations(TestValuations.TrackRecord())
            .Given(new RowsRetracted(M("2024-09"), M("2024-09"), "P1", Source: Source.Valuations));

        Assert.Equal(
            ["2024-08", "2024-11", "2024-12"],
            platform.Mandate().Returns.Months.TakeLast(3).Select(month => $"{month.Month}")
        );
    }

    [Fact]
    public void The_first_source_feeds_a_mandate_until_the_register_names_another()
    {
        var platform = new TestPlatform().Given(TrackRecord()).GivenValuations(TestValuations.TrackRecord());
        Assert.Equal(-0.008, platform.MandateMonth("2024-11")!.Return, 12);

        platform.Decide(new SourceDeclared(Growth, Source.Valuations, Q("2024Q4")));

        Assert.Equal(0.01, platform.MandateMonth("2024-11")!.Return, 12);
        Assert.Equal(-0.008, platform.MandateMonth("2024-09")!.Return, 12);
    }

    [Fact]
    public void Returns_that_are_reported_gross_are_made_net() =>
        Assert.Equal(
            (1.012 * 0.999) - 1,
            new TestPlatform()
                .Given(TrackRecord())
                .Given(new PolicyDeclared("growth", WithFee with { ReportedGross = true }))
                .MandateMonth("2024-12")!
                .Return,
            12
        );

    [Fact]
    public void A_policy_must_define_a_large_flow_and_changes_only_from_a_future_month()
    {
        var platform = new TestPlatform()
            .On("2024-12-31")
            .GivenValuations(TestValuations.TrackRecord())
            .Given(new PolicyDeclared("Growth", ReturnPolicy.Standard));

        Assert.Contains("large flow", Refusal(new("Growth", new ReturnPolicy(), M("2025-01"))));
        Assert.Contains("never retroactive", Refusal(new("Growth", WithFee)));
        Assert.Contains("never retroactive", Refusal(new("Growth", WithFee, M("2024-12"))));
        platform
            .Given(new PolicyDeclared("Growth", WithFee, M("2025-01")))
            .On("2025-02-03")
            .GivenValuations(new TestValuation("2025-01-31", 1010));

        Assert.Equal(0.01, platform.MandateMonth("2024-11")!.Return, 12);
        Assert.Equal((1.01 * 0.999) - 1, platform.MandateMonth("2025-01")!.Return, 12);

        string Refusal(PolicyDeclared policy) => Assert.Throws<RefusedException>(() => platform.Decide(policy)).Message;
    }

    [Fact]
    public void A_file_that_ends_within_its_quarter_has_one_warning_and_names_no_portfolio() =>
        Assert.Equal(
            ["incomplete-quarter"],
            new TestPlatform()
                .SendValuations([
                    .. TestValuations.TrackRecord(to: "2024-11"),
                    .. TestValuations.TrackRecord("P2", "2024-11"),
                ])
                .Rules
        );
}
