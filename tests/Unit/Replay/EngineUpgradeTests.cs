using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>
/// History recorded by version 1.0.0 keeps its figures until a recalculation, which restates them and says why.
/// </summary>
public sealed class EngineUpgradeTests
{
    private readonly TestPlatform platform = new() { IsVersion1 = true };

    // Only Acme's file contains the case that version 1.0.0 got wrong. Its January 2025 opens at 1,000. The columns are
    // the case, the published return, the corrected return, and part of the description of the fix.
    public static TheoryData<string, double, double, string> Fixes =>
        new()
        {
            // Two payments of 40 on the month's last day.
            {
                "equal flows",
                (1100.0 - 1000 - 40) / 1000,
                (1100.0 - 1000 - 80) / 1000,
                "equal flows or fees on one day are added"
            },
            { "accrued fees", 0.02, (1020.0 - 5 - 1000) / 1000, "Accrued Fees" },
            { "pence", (1050.0 - 1000 - 100) / 1000, (1050.0 - 1000 - 1) / 1000, "are pence" },
        };

    [Theory]
    [MemberData(nameof(Fixes))]
    public void A_recalculation_restates_a_wrong_figure_and_names_the_fix(
        string kind,
        double published,
        double corrected,
        string fix
    )
    {
        TestValuation[] january = kind switch
        {
            "equal flows" => [new("2025-01-31", null, 40), new("2025-01-31", null, 40), new("2025-01-31", 1100)],
            "accrued fees" => [new("2025-01-31", 1020) { AccruedFees = 5 }],
            _ => [new("2025-01-31", null, 100) { Currency = "GBp" }, new("2025-01-31", 1050)],
        };
        PublishAsVersion1(TestValuations.Csv([.. TestValuations.TrackRecord(), .. january]));
        Assert.Equal(published, platform.MandateMonth("2025-01")!.Return, 12);
        Assert.Equal([Reproduction.Identical], platform.Verify().Results());

        platform.Given(new RecalculationRequested(), manager: null);

        Assert.Equal(corrected, platform.MandateMonth("2025-01")!.Return, 12);
        Assert.Contains(fix, Assert.Single(platform.Drafts[0].EngineFixes!));
        Assert.Equal(2, platform.Approve().Id.Version);
        Assert.Equal([Reproduction.Identical, Reproduction.Identical], platform.Verify().Results());
    }

    [Fact]
    public void A_recalculation_of_history_that_no_fix_affects_changes_nothing()
    {
        PublishAsVersion1(TestValuations.Csv(TestValuations.TrackRecord(to: "2025-01")));

        platform.Given(new RecalculationRequested(), manager: null);

        Assert.Empty(platform.Drafts);
    }

    [Fact]
    public void A_missing_value_marker_that_was_read_as_a_loss_is_left_out_even_if_that_breaks_the_track_record()
    {
        var rows = TrackRecord(to: "2025-01", months: 36)
            .AsBarePercentages()
            .In("2024-06", row => row with { ReturnText = "-99.99" });
        var file = PublishAsVersion1(Csv(rows));
        Assert.Equal(-0.9999, platform.MandateMonth("2024-06")!.Return);

        platform.Given(new RecalculationRequested(), manager: null);

        Assert.Null(platform.MandateMonth("2024-06"));
        Assert.Equal(Outcome.Accepted, platform.LatestResult(file).Outcome);
        Assert.Contains(
            "short-track-record",
            platform.LatestResult(file).SingleFinding("accepted-under-earlier-rules").Message
        );
    }

    [Fact]
    public void A_file_that_would_now_be_refused_stays_accepted_and_holds_up_approval_until_it_is_acknowledged()
    {
        var text = TestValuations
            .Csv(TestValuations.TrackRecord(to: "2025-01"))
            .Replace("2025-01-31,GBP,1010", "2025-01-31,GBP,$1010");
        var file = PublishAsVersion1(text);

        platform.Given(new RecalculationRequested(), manager: null).Given(new RecalculationRequested(), manager: null);

        Assert.Equal(Outcome.Accepted, platform.LatestResult(file).Outcome);
        Assert.Equal(0.01, platform.MandateMonth("2025-01")!.Return, 12);
        Assert.Contains("breaks the current rules", AcmeStatus.WhyUnacknowledged(file));
        platform.Given(new WarningsAcknowledged(file));
        Assert.Empty(AcmeStatus.Unacknowledged);
        Assert.Equal(Outcome.Refused, platform.Send($"{text}\n").Outcome);
    }

    [Fact]
    public void An_old_file_is_refused_when_the_take_on_file_that_it_depends_on_is_voided()
    {
        var takeOn = platform.Send(TrackRecord()).Number;
        var quarter = platform.Send(QuarterOf("2025Q1")).Number;
        platform.IsVersion1 = false;

        platform.Given(new SubmissionVoided(takeOn));

        Assert.Equal(Outcome.Refused, platform.LatestResult(quarter).Outcome);
    }

    private ReportingStatus AcmeStatus => platform.Pipeline.Publication.Managers["Acme"].Filing;

    /// <returns>The number of Acme's submission.</returns>
    private long PublishAsVersion1(string acmeFile)
    {
        var sent = platform.Send(acmeFile);
        Assert.Equal((Outcome.Accepted, "1.0.0"), (sent.Outcome, sent.Validation.Engine));
        platform.Given(new CategoryDeclared(Growth, RiskCategory.LOW));
        platform.Given(TrackRecord(to: "2025-01"), "Birch").Given(TrackRecord(to: "2025-01"), "Cedar").Approve();
        platform.IsVersion1 = false;
        return sent.Number;
    }
}
