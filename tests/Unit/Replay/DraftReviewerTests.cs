using Mpi.Portal;
using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>Tests what a draft's review says about its figures, members and files.</summary>
public sealed class DraftReviewerTests
{
    private static readonly string[] Managers = ["Acme", "Birch", "Cedar", "Damson"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Fact]
    public void A_restated_return_lists_its_mandates_and_rows_with_the_largest_effect_first()
    {
        var platform = FourManagers();
        platform.Given([new Row("P1", M("2024-12"), 0.016)], "Acme");
        var typo = platform.Send([new Row("P1", M("2024-12"), 0.012), new Row("P2", M("2024-12"), 0.172)], "Birch");

        var review = Review(platform);

        // December was 1.2% for every portfolio. Acme's mean rises by 0.2 points and Birch's by 8, in an index of four.
        var movement = Assert.Single(review.Movements);
        Assert.Equal((M("2024-12"), 0.012, 0.0325), (movement.Month, movement.Before, movement.After));
        Assert.Equal(
            [("Birch", 0.02), ("Acme", 0.0005)],
            movement.Mandates.Select(mandate => (mandate.Manager, mandate.Effect!.Value))
        );
        var row = Assert.Single(movement.Mandates[0].Rows);
        Assert.Equal(("P2", 0.012), (row.Portfolio, row.Before!.Return));
        Assert.Equal(new SourceRow(0.172, typo.Number, "returns.csv", Line: 3), row.After);

        var members = Assert.Single(Assert.Single(review.Indices).Months).Members;
        Assert.Equal(["Birch"], members.Where(member => member.IsOutlier).Select(member => member.Manager));
        Assert.Equal(typo.Number, Assert.Single(review.Checks).Submission);
        Assert.Equal("Corrected or late data was received.", review.SuggestedReason);
    }

    [Fact]
    public void An_excluded_mandate_is_listed_as_having_left_with_the_whole_change_as_its_effect()
    {
        var platform = FourManagers();
        platform.Given([new Row("P1", M("2024-12"), 0.036)], "Acme").Approve();

        platform.Decide(new MandateExcluded(Growth, Q("2024Q4")));
        var review = Review(platform);

        // Acme's 2.4% and three of 1.2% had a mean of 1.5%.
        var acme = Assert.Single(Assert.Single(review.Movements).Mandates);
        Assert.Equal((0.024, null, -0.003), (acme.Before, acme.After, acme.Effect));
        Assert.Equal(["P1", "P2"], acme.Rows.Select(row => row.Portfolio));
        var index = Assert.Single(review.Indices);
        Assert.Empty(index.Joined);
        Assert.Equal([M("2024-10"), M("2024-11"), M("2024-12")], Assert.Single(index.Left).Months);
    }

    [Fact]
    public void A_new_quarter_lists_each_members_pull_on_the_figure_and_who_joined_and_left()
    {
        var platform = FourManagers();
        platform.Given(BothPortfolios("2025Q1"), "Acme").Given(BothPortfolios("2025Q1"), "Birch");
        platform.Given(BothPortfolios("2025Q1").In("2025-01", 0.032), "Cedar");
        platform.Given(TrackRecord(to: "2025-03", months: 39), "Elm");

        var review = Review(platform);

        // January is 3.2% for Cedar and -0.8% for the other three, so the index is 0.2%.
        var january = review.Movements.Single(movement => movement.Month == M("2025-01"));
        Assert.Equal((null, 0.002), (january.Before, january.After));
        Assert.Equal(("Cedar", 0.01), (january.Mandates[0].Manager, january.Mandates[0].Effect));
        var index = Assert.Single(review.Indices);
        Assert.Equal(("Elm", "Damson"), (Assert.Single(index.Joined).Manager, Assert.Single(index.Left).Manager));
    }

    [Fact]
    public void A_changed_allocation_names_the_mandate_that_changed_it()
    {
        var platform = new TestPlatform().SendFromAll(
            TrackRecord().In("2024-12", row => row with { Assets = "40,60" })
        );
        platform.Approve();

        platform.Given([new Row("P1", M("2024-12"), 0.012) { Assets = "10,90" }], "Cedar");

        var equities = Review(platform).Movements.Single(movement => movement.Figure == "Equities weight");
        var cedar = Assert.Single(equities.Mandates);
        Assert.Equal((0.6, 0.7, "Cedar", 0.1), (equities.Before, equities.After, cedar.Manager, cedar.Effect));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_effects_of_corrections_add_up_to_the_change_in_the_index(int seed)
    {
        var random = new Random(seed);
        var platform = new TestPlatform();
        foreach (var manager in Managers)
            platform.Given(TwoTrackRecords(), manager);
        platform.Given(TrackRecord("P3", months: 36, mandate: "Income"), "Acme");
        platform.Adopt("2022Q1", new Methodology { ManagerWeightCap = seed % 2 == 0 ? 0.3 : null });
        platform.Approve();

        foreach (var manager in Managers)
        {
            var months = Enumerable.Range(0, 36).Where(_ => random.Next(10) > 0).Select(back => M("2024-12") - back);
            platform.Given([.. months.Select(month => new Row("P2", month, random.Next(-300, 300) / 1e4))], manager);
        }

        var pages = Enumerable.Range(1, Review(platform).Pages).Select(page => Review(platform, page));
        var movements = pages.SelectMany(review => review.Movements).ToList();
        Assert.Equal(
            platform.Blobs.Load(platform.Drafts[0].Changes).Count(change => change.Figure == "return"),
            movements.Count
        );
        Assert.True(movements.Count > 27);
        Assert.All(movements, movement =>
            Assert.Equal(
                (movement.After - movement.Before)!.Value,
                movement.Mandates.Sum(mandate => mandate.Effect!.Value),
                1e-11
            )
        );
    }

    [Fact]
    public void A_files_warning_is_open_until_it_is_acknowledged_or_its_rows_are_replaced()
    {
        var platform = FourManagers();
        var acme = platform.Send([new Row("P1", M("2024-12"), 0.25) { ReturnText = "25%" }], "Acme");
        var birch = platform.Send([new Row("P1", M("2024-12"), 0.35) { ReturnText = "35%" }], "Birch");
        var warnings = WarningsBehind(platform, platform.Drafts[0]);
        Assert.Equal([birch.Number, acme.Number], warnings.Select(file => file.Submission));
        Assert.Contains(warnings[0].Findings, finding => finding is { Rule: "extreme-return", Line: 2 });

        platform.Decide(new WarningsAcknowledged(acme.Number));
        platform.Given([new Row("P1", M("2024-12"), 0.0135)], "Birch");

        Assert.DoesNotContain(WarningsBehind(platform, platform.Drafts[0]), file => file.Submission <= birch.Number);
    }

    [Fact]
    public void A_warning_on_a_later_quarters_file_stays_open_after_an_earlier_quarter_is_released()
    {
        var platform = FourManagers();
        var early = platform.Send(BothPortfolios("2025Q1").In("2025-02", 0.25), "Acme");
        platform.Given([new Row("P1", M("2024-12"), 0.013)], "Birch");
        Assert.DoesNotContain(WarningsBehind(platform, platform.Drafts[0]), file => file.Submission == early.Number);

        platform.Approve();

        Assert.Equal(early.Number, Assert.Single(WarningsBehind(platform, platform.Drafts[0])).Submission);
    }

    private static List<Row> TwoTrackRecords() => [.. TrackRecord("P1", months: 36), .. TrackRecord("P2", months: 36)];

    private static List<Row> BothPortfolios(string quarter) =>
        [.. QuarterOf(quarter, "P1"), .. QuarterOf(quarter, "P2")];

    private static TestPlatform FourManagers()
    {
        var platform = Managers.Aggregate(new TestPlatform(), (known, manager) =>
            known.Given(TwoTrackRecords(), manager)
        );
        platform.Approve();
        return platform;
    }

    private static ImmutableList<FileWarnings> WarningsBehind(TestPlatform platform, Draft draft) =>
        new OpenWarnings(platform.Archive, platform.Blobs).Behind(draft);

    private static DraftReview Review(TestPlatform platform, int page = 1)
    {
        var draft = platform.Drafts[0];
        var reviewer = new DraftReviewer(draft, platform.Pipeline.Publication.Board, platform.Archive, platform.Blobs);
        return reviewer.Review(new DraftReadiness(draft, DraftStatus.Ready, 0, [], []), page);
    }
}
