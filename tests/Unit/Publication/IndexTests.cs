using static Mpi.Contracts.RiskCategory;

namespace Mpi.UnitTests;

public sealed class IndexTests
{
    private const double Tolerance = 1e-12;

    [Fact]
    public void There_are_nine_indices_and_a_mandate_enters_that_of_its_currency_and_category()
    {
        var platform = new TestPlatform().SendFromAll([
            .. TrackRecord(swing: High).Select(row => row with { Currency = "EUR" }),
        ]);

        Assert.Equal(9, platform.Pipeline.ProjectedFigures.Indices.Length);
        var index = Assert.Single(platform.Pipeline.ProjectedFigures.Indices, index => index.Months.Count > 0);
        Assert.Equal((Currency.EUR, HIGH, 60), (index.Currency, index.Category, index.Months.Count));
    }

    [Theory]
    [InlineData(false, (0.01 + 0.03 + 0.012 + 0.006) / 4)]
    [InlineData(true, (((0.01 + 0.03) / 2) + 0.012 + 0.006) / 3)]
    public void A_month_is_the_mean_of_its_mandates_or_of_its_managers_means(bool withinManager, double expected)
    {
        var platform = new TestPlatform();
        platform.Adopt("2020Q1", new Methodology { AverageWithinManager = withinManager });
        platform.Given([
            .. TrackRecord().In("2024-12", 0.01),
            .. TrackRecord("P2", mandate: "Income").In("2024-12", 0.03),
        ]);
        platform
            .Given([.. TrackRecord(), .. TrackRecord("P2")], "Birch")
            .Given(TrackRecord().In("2024-12", 0.006), "Cedar");

        var month = platform.IndexMonth("2024-12")!;

        Assert.Equal(expected, month.Return, Tolerance);
        Assert.Equal((4, 3), (month.Mandates, month.Managers));
    }

    [Fact]
    public void An_index_with_three_mandates_but_only_two_managers_is_withheld() =>
        Assert.Empty(
            new TestPlatform()
                .Given([.. TrackRecord(), .. TrackRecord("P2", mandate: "Income")])
                .Given(TrackRecord(), "Birch")
                .Index()
                .Months
        );

    [Fact]
    public void The_level_starts_again_from_100_after_a_withheld_month()
    {
        var platform = new TestPlatform()
            .Given(TrackRecord())
            .Given(TrackRecord(), "Birch")
            .Given(TrackRecord().Without("2020-03"), "Cedar");

        Assert.Null(platform.IndexMonth("2020-03"));
        Assert.Equal(100 * 0.992 * 1.012, platform.IndexMonth("2020-02")!.Level, Tolerance);
        Assert.Equal(100 * 1.012, platform.IndexMonth("2020-04")!.Level, Tolerance);
    }

    [Fact]
    public void Only_the_first_releases_months_are_back_history()
    {
        var months = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1")).Index().Months;

        Assert.Equal([.. Enumerable.Repeat(true, 60), false, false, false], months.Select(month => month.BackHistory));
    }

    [Fact]
    public void A_later_mandate_enters_from_its_take_on_quarter_without_its_earlier_months()
    {
        var platform = TestPlatform
            .Published()
            .SendFromAll(QuarterOf("2025Q1"))
            .Given(TrackRecord(to: "2025-03"), "Damson");

        Assert.Equal((3, 4), ManagerCounts(platform, "2024-12", "2025-01"));
        Assert.Equal("2025Q1-v1", $"{Assert.Single(platform.Drafts).Release}");
    }

    [Fact]
    public void A_mandate_taken_on_for_a_published_quarter_enters_with_the_first_unpublished_one()
    {
        var platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));
        platform.Approve();

        platform.Given(TrackRecord(to: "2025-03"), "Damson");
        Assert.Empty(platform.Drafts);

        platform.SendFromAll(QuarterOf("2025Q2")).Given(QuarterOf("2025Q2"), "Damson");
        Assert.Equal((3, 4), ManagerCounts(platform, "2025-03", "2025-04"));
    }

    [Fact]
    public void Grade_C_is_calculated_and_never_enters_while_grade_B_does()
    {
        var platform = new TestPlatform()
            .Register("Birch", Grade.B)
            .Register("Damson", Grade.C)
            .SendFromAll(TrackRecord())
            .Given(TrackRecord(), "Damson");

        Assert.Equal(60, platform.Mandate(manager: "Damson").Returns.Months.Length);
        Assert.All(platform.Index().Months, month => Assert.Equal(3, month.Managers));
    }

    [Fact]
    public void An_audit_applies_from_its_quarter_and_a_mandate_grade_overrides_the_manager_grade()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord()).Given(TrackRecord(), "Damson");

        platform.Given(new GradeAudited(Grade.A, Q("2024Q4"), Growth)).Given(new GradeAudited(Grade.C, Q("2024Q3")));

        Assert.Equal((4, 3), ManagerCounts(platform, "2024-06", "2024-07"));
        Assert.Equal((3, 4), ManagerCounts(platform, "2024-09", "2024-10"));
    }

    [Fact]
    public void An_exclusion_is_for_one_quarter_and_can_be_lifted()
    {
        var platform = new TestPlatform()
            .SendFromAll(TrackRecord())
            .Given(TrackRecord(), "Damson")
            .Given(new MandateExcluded(Growth, Q("2024Q3")));
        Assert.Equal([4, 3, 3, 3, 4, 4, 4], platform.Index().Months.TakeLast(7).Select(month => month.Managers));

        platform.Decide(new MandateReinstated(Growth, Q("2024Q3")));
        Assert.All(platform.Index().Months, month => Assert.Equal(4, month.Managers));
    }

    [Fact]
    public void A_move_leaves_earlier_months_where_they_were()
    {
        var platform = TestPlatform.Published().SendFromAll(QuarterOf("2025Q1"));

        Array.ForEach(TestPlatform.ThreeManagers, manager =>
            platform.Decide(new MandateMoved(Growth, MEDIUM, Q("2025Q1")), manager)
        );

        Assert.Equal(M("2024-12").LastDay, platform.Index(LOW).Months[^1].Month);
        Assert.Equal(
            (M("2025-01").LastDay, 99.2),
            (platform.Index(MEDIUM).Months[0].Month, platform.Index(MEDIUM).Months[0].Level)
        );
    }

    [Fact]
    public void An_allocation_is_the_mean_of_the_mandates_that_report_one_for_the_last_month()
    {
        var platform = new TestPlatform().Given([
            .. TrackWithAllocation("P1", "10,90"),
            .. TrackWithAllocation("P2", "30,70"),
            .. TrackRecord("P3"),
        ]);
        platform
            .Given(TrackWithAllocation("P1", "0.5,0.5"), "Birch")
            .Given(TrackWithAllocation("P1", "80%,20%"), "Cedar");
        platform.Given(TrackRecord().In("2024-11", row => row with { Assets = "100,0" }), "Damson");

        Assert.Equal(
            [
                new("Cash", 0.5),
                new("Equities", 0.5),
                new("Fixed Income", 0),
                new("Alternative", 0),
                new Weight("Other Asset", 0),
            ],
            platform.Index().AssetAllocation
        );
        Assert.Empty(platform.Index().CurrencyAllocation);
    }

    [Fact]
    public void An_allocation_that_two_managers_report_is_withheld() =>
        Assert.Empty(
            new TestPlatform()
                .Given(TrackWithAllocation("P1", "10,90"))
                .Given(TrackWithAllocation("P1", "20,80"), "Birch")
                .Given(TrackRecord(), "Cedar")
                .Index()
                .AssetAllocation
        );

    [Fact]
    public void A_correction_with_no_allocation_keeps_the_one_that_was_sent()
    {
        var platform = new TestPlatform()
            .Given(TrackWithAllocation("P1", "10,90"))
            .Given([new Row("P1", M("2024-12"), 0.02)]);

        Assert.Equal([0.1, 0.9, 0, 0, 0], platform.MandateMonth("2024-12")!.Allocation!.Assets!);
    }

    private static List<Row> TrackWithAllocation(string reference, string assets) =>
        TrackRecord(reference).In("2024-12", row => row with { Assets = assets });

    private static (int, int) ManagerCounts(TestPlatform platform, string month, string next) =>
        (platform.IndexMonth(month)!.Managers, platform.IndexMonth(next)!.Managers);
}
