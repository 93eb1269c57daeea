using Mpi.Portal;
using Mpi.Publication.Domain;
using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>A renamed mandate continues as the same one (docs/methodology.md, "Renaming a mandate").</summary>
public sealed class RenameTests
{
    private static readonly MandateKey Dynamic = new("Dynamic", Currency.GBP);
    private static readonly MandateRenamed ToDynamic = new(Growth, "Dynamic");
    private static readonly ReturnPolicy GrossOfFees = ReturnPolicy.Standard with
    {
        Fees = [new FeeTier(0.012)],
        ReportedGross = true,
    };

    [Fact]
    public void A_file_under_the_new_name_is_refused_before_the_rename_and_continues_the_mandate_after_it()
    {
        var platform = TestPlatform.Published().Given(QuarterOf("2025Q1"), "Birch").Given(QuarterOf("2025Q1"), "Cedar");
        var rows = QuarterOf("2025Q1", mandate: "Dynamic");
        Assert.Contains("ask the operator to rename", platform.Send(rows).SingleFinding("short-track-record").Message);

        platform.Given(ToDynamic);

        Assert.Empty(platform.Send(rows).Rules);
        var mandate = platform.Mandate("Dynamic");
        Assert.Equal((Q("2024Q4"), 63), (mandate.Returns.TakeOn, mandate.Returns.Months.Length));
        var draft = Assert.Single(platform.Drafts);
        Assert.Equal("2025Q1-v1", $"{draft.Release}");
        Assert.Empty(platform.Blobs.Load(draft.Admissions));
        Assert.Equal(
            (3, Drift - Low),
            (platform.IndexMonth("2025-01")!.Mandates, platform.IndexMonth("2025-01")!.Return)
        );
    }

    [Fact]
    public void Whoever_renamed_a_mandate_cannot_approve_the_next_draft()
    {
        var platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));

        platform.Decide(ToDynamic, by: TestPlatform.Approver);

        Assert.Contains("someone else must approve", platform.TryApprove(platform.ApprovalRequest()).Refusal);
    }

    [Fact]
    public void Decisions_strategies_objectives_composites_and_policies_carry_over()
    {
        var objective = new Objective(ObjectiveType.TargetReturn, 0.01) { Years = 1 };
        var platform = new TestPlatform()
            .SendFromAll(TrackRecord())
            .Given(new CategoryDeclared(Growth, RiskCategory.MEDIUM))
            .Given(new MandateMoved(Growth, RiskCategory.HIGH, Q("2024Q4")))
            .Given(new MandateExcluded(Growth, Q("2024Q2")))
            .Given(new GradeAudited(Grade.B, Q("2024Q1"), Growth))
            .Given(new FormDeclared(Growth, MandateForm.Fund))
            .Given(new StrategyDeclared("Core", Currency.GBP, ["Growth"]))
            .Given(new ObjectiveSet(Growth, objective))
            .Given(new CompositesDefined([new("Flagship", Currency.GBP) { Mandate = "Growth" }]))
            .Given(new PolicyDeclared("Growth", GrossOfFees));
        var netJanuary = platform.MandateMonth("2024-01")!.Return;

        platform.Given(ToDynamic).Given(QuarterOf("2025Q1", mandate: "Dynamic"));

        var mandate = platform.Mandate("Dynamic");
        var (standing, register) = (mandate.Risk.Standing, platform.Pipeline.Journal.FindManager("Acme")!.Register);
        Assert.Equal(RiskCategory.MEDIUM, mandate.CategoryIn(Q("2024Q3")));
        Assert.Equal(RiskCategory.HIGH, mandate.CategoryIn(Q("2024Q4")));
        Assert.True(standing.IsExcludedIn(Q("2024Q2")));
        Assert.Equal((Grade.B, MandateForm.Fund), (standing.GradeIn(Q("2025Q1")), standing.Form));
        Assert.True(register.Strategies.Single().Includes(Dynamic));
        Assert.Equal(objective, mandate.Risk.Success!.Single().Objective);
        Assert.Equal("Dynamic", register.Composites.Definitions.Single().Mandate);
        Assert.True(netJanuary < Drift - Low);
        Assert.Equal(netJanuary, platform.MandateMonth("2025-01", "Dynamic")!.Return);

        platform.Given(new MandateReinstated(Dynamic, Q("2024Q2")));
        Assert.False(platform.Mandate("Dynamic").Risk.Standing.IsExcludedIn(Q("2024Q2")));
    }

    [Fact]
    public void Two_renamed_mandates_neither_leave_nor_join_and_a_late_entrant_keeps_its_first_month()
    {
        var platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));
        platform.Given(TrackRecord("P2", to: "2025-03", mandate: "Income")).Approve();

        platform.Given(ToDynamic).Given(new MandateRenamed(new("Income", Currency.GBP), "Yield"));
        platform.Given([.. QuarterOf("2025Q2", mandate: "Dynamic"), .. QuarterOf("2025Q2", "P2", mandate: "Yield")]);
        platform.Given(QuarterOf("2025Q2"), "Birch").Given(QuarterOf("2025Q2"), "Cedar");

        Assert.Empty(Assert.Single(platform.Drafts).AllChecks(platform.Blobs));
        Assert.Equal(M("2025-01"), platform.Mandate("Yield").Inclusion!.From);
        Assert.Equal((3, 4), (platform.IndexMonth("2024-12")!.Mandates, platform.IndexMonth("2025-04")!.Mandates));
    }

    [Fact]
    public void A_rename_does_not_hide_that_a_restatement_reveals_another_mandate()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord()).Given(TrackRecord(), "Damson");
        platform.Approve();

        platform.Given(ToDynamic).Given(new MandateExcluded(Growth, Q("2024Q4")), "Damson");

        var check = Assert.Single(platform.Drafts[0].AllChecks(platform.Blobs));
        Assert.Equal(CheckKind.Disclosure, check.Kind);
        Assert.Contains("Damson's Growth", check.Message);
    }

    [Fact]
    public void A_restatements_review_compares_a_renamed_mandate_with_itself()
    {
        var platform = TestPlatform.Published().Given(ToDynamic).Given([new Row("P1", M("2024-12"), 0.015, "Dynamic")]);

        var (draft, board) = (platform.Drafts[0], platform.Pipeline.Publication.Board);
        var review = new DraftReviewer(draft, board, platform.Archive, platform.Blobs).Review(
            new DraftReadiness(draft, DraftStatus.Ready, 0, [], []),
            1
        );

        var moved = Assert.Single(Assert.Single(review.Movements).Mandates);
        Assert.Equal((Dynamic, Drift + Low, 0.015), (moved.Mandate, moved.Before, moved.After));
        Assert.Equal((Drift + Low, 0.015), (moved.Rows.Single().Before?.Return, moved.Rows.Single().After?.Return));
        Assert.All(review.Indices, index => Assert.Empty(index.Joined.Concat(index.Left)));
    }

    [Fact]
    public void A_series_without_references_continues_and_can_be_corrected_under_the_new_name()
    {
        var platform = new TestPlatform().Given(TrackRecord(reference: "")).Given(ToDynamic);

        platform.Given([.. QuarterOf("2025Q1", "", mandate: "Dynamic"), new Row("", M("2024-06"), 0.015, "Dynamic")]);

        Assert.Equal(new MandateMonth(M("2024-06"), 0.015, 1), platform.MandateMonth("2024-06", "Dynamic"));
        Assert.Equal(new MandateMonth(M("2025-01"), Drift - Low, 1), platform.MandateMonth("2025-01", "Dynamic"));
    }

    [Fact]
    public void A_series_whose_valuations_stop_still_holds_up_approval()
    {
        var other = TestValuations.TrackRecord("P2", to: "2025-03").Select(row => row with { Mandate = "Income" });
        var platform = new TestPlatform().GivenValuations([.. TestValuations.TrackRecord(reference: ""), .. other]);

        platform.Given(ToDynamic);

        var status = platform.Pipeline.Publication.Managers["Acme"].Filing;
        Assert.Contains("the series of Dynamic (GBP)", status.WhyUnacknowledged(2));
    }

    [Fact]
    public void A_return_that_version_1_calculated_differently_is_not_restated()
    {
        var platform = new TestPlatform { IsVersion1 = true }
            .GivenValuations([.. TestValuations.TrackRecord(), new("2025-01-31", 1020) { AccruedFees = 5 }])
            .Given(new CategoryDeclared(Growth, RiskCategory.LOW))
            .Given(TrackRecord(to: "2025-01"), "Birch")
            .Given(TrackRecord(to: "2025-01"), "Cedar");
        platform.Approve();
        platform.IsVersion1 = false;

        platform.Given(ToDynamic);

        // Version 1.0.0 ignored accrued fees. Today's rules would give 1.5%.
        Assert.Equal(0.02, platform.MandateMonth("2025-01", "Dynamic")!.Return, 12);
        Assert.Empty(platform.Drafts);
    }

    [Fact]
    public void The_explanation_and_the_timeline_reach_back_to_the_old_name()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord()).Given(TrackRecord(), "Damson");
        platform.Given(new MandateExcluded(Growth, Q("2024Q4"))).Approve();
        platform.Given(ToDynamic).Given(QuarterOf("2025Q1", mandate: "Dynamic"));
        var release = platform.Approve();

        var admissions = platform.Archive.Releases.ConvertAll(each => each.Admissions);
        var source = new ExplanationSource($"{release.Id}", release.Cut, release.Figures, admissions);
        var explained = new Explainer(source, [.. platform.Archive.Journal], platform.Blobs)
            .Explain(Currency.GBP, RiskCategory.LOW, M("2024-12"))
            .Mandates.Single(mandate => mandate.Manager == "Acme");
        Assert.Equal(Dynamic, explained.Mandate);
        Assert.Equal((2, 61), (explained.Rows.Single().Submission, explained.Rows.Single().Line));
        Assert.StartsWith("Excluded Growth (GBP) for 2024Q4", explained.LeftOutBecause);

        var acmesEntries = platform.Archive.Journal.Where(record => record.Entry.Manager == "Acme").ToList();
        var history = new HistoryBuilder(acmesEntries, [.. platform.Archive.Releases], platform.Blobs);
        var timeline = history.ForMandate("Dynamic").ConvertAll(item => item.What);
        Assert.Contains("Renamed Growth (GBP) to Dynamic", timeline);
        Assert.Single(timeline, line => line.Contains("was taken on in 2024Q4"));
        Assert.Equal(timeline, history.ForMandate("Growth").Select(item => item.What));
        Assert.True(platform.Verify().Passed);
    }

    [Fact]
    public void A_file_of_any_kind_under_the_old_name_is_refused_until_the_mandate_is_renamed_back()
    {
        var platform = TestPlatform.Published().On("2025-04-07").GivenFlatPrices().Given(ToDynamic);

        SubmissionResult[] files =
        [
            platform.Send(TrackRecord("P9", to: "2025-03")),
            platform.SendValuations(TestValuations.MonthEnds("P9", "2025-01", 1000, 1010, 1000)),
            platform.SendHoldings("2025-04-04,A,100%"),
        ];
        Assert.All(files, file => Assert.Equal((Outcome.Refused, 1), (file.Outcome, file.Validation.Errors)));
        Assert.All(files, file => Assert.Contains("renamed to Dynamic", file.SingleFinding("renamed-mandate").Message));

        var back = new MandateRenamed(Dynamic, "Growth");
        Assert.Null(PreconditionOf(platform, back));
        platform.Given(back).Given(QuarterOf("2025Q1"));

        Assert.Equal(63, platform.Mandate("Growth").Returns.Months.Length);
        Assert.Contains("renamed-mandate", platform.Send(QuarterOf("2025Q1", mandate: "Dynamic")).Rules);
    }

    [Theory]
    [InlineData("Income", "dynamic", "There is already a mandate")]
    [InlineData("Dynamic", "INCOME", "There is already a mandate")]
    [InlineData("Income", "Growth", "is a former name of Dynamic (GBP)")]
    [InlineData("Growth", "Bold", "It is now Dynamic (GBP)")]
    [InlineData("Grwth", "Bold", "has no mandate Grwth (GBP)")]
    [InlineData("Income", "Income", "already has that name")]
    [InlineData("Income", "Bold ", "is not a name")]
    [InlineData("Income", "Schemes", "different return policy")]
    public void A_rename_that_would_confuse_two_mandates_is_refused(string name, string newName, string reason)
    {
        var platform = new TestPlatform()
            .Given([.. TrackRecord(), .. TrackRecord("P2", mandate: "Income")])
            .Given(new PolicyDeclared("Schemes", GrossOfFees))
            .Given(ToDynamic);

        Assert.Contains(reason, PreconditionOf(platform, new MandateRenamed(new(name, Currency.GBP), newName)));
    }

    [Fact]
    public void Only_the_named_currency_is_renamed_and_a_change_of_case_is_a_rename()
    {
        var dollars = TrackRecord("P2").Select(row => row with { Currency = "USD" });
        var platform = new TestPlatform().Given([.. TrackRecord(), .. dollars]).Given(ToDynamic);
        var respelling = new MandateRenamed(new("Growth", Currency.USD), "GROWTH");
        Assert.Null(PreconditionOf(platform, respelling));

        platform.Given(respelling);

        Assert.Equal(
            ["Dynamic (GBP)", "GROWTH (USD)"],
            platform.Pipeline.Constituents.Select(constituent => $"{constituent.Mandate}")
        );
    }

    [Fact]
    public void An_earlier_file_under_the_new_name_that_is_accepted_later_joins_the_renamed_mandate()
    {
        var platform = new TestPlatform().Register("Acme", unit: ReturnUnit.Fraction).Given(TrackRecord(reference: ""));
        var refused = platform.Send(
            TrackRecord("", to: "2025-03", swing: Medium, mandate: "Dynamic").AsBarePercentages()
        );
        Assert.Equal(Outcome.Refused, refused.Outcome);

        platform.Given(ToDynamic).Given(new UnitConfirmed(refused.Number, ReturnUnit.Percent));

        var mandate = Assert.Single(platform.Pipeline.Constituents);
        Assert.Equal((Dynamic, Q("2024Q4")), (mandate.Mandate, mandate.Returns.TakeOn));
        Assert.Equal(Drift - Low, platform.MandateMonth("2020-01", "Dynamic")!.Return, 12);
        Assert.Equal(Drift + Medium, platform.MandateMonth("2024-12", "Dynamic")!.Return, 12);
    }

    [Fact]
    public void Renames_are_abandoned_latest_first_and_the_mandate_gets_its_old_name_back()
    {
        var platform = TestPlatform.Published();
        var first = platform.Decide(ToDynamic);
        var second = platform.Decide(new MandateRenamed(Dynamic, "Bold"));

        Assert.Contains($"Entry {second} renamed the same mandate again", platform.Abandon(first).Refusal);
        platform.Abandon(second);
        platform.Abandon(first);

        Assert.NotNull(platform.Mandate("Growth").Inclusion);
        Assert.Empty(platform.Drafts);
    }

    private static string? PreconditionOf(TestPlatform platform, MandateRenamed rename) =>
        platform
            .Pipeline.CheckPreconditions(new("Acme", rename, TestPlatform.Operator), DateTimeOffset.UnixEpoch)
            ?.Because;
}
