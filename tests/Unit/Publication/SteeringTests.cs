using Mpi.Publication.Domain;

namespace Mpi.UnitTests;

/// <summary>Tests the methodology values and the checks that stop one manager from steering an index.</summary>
public sealed class SteeringTests
{
    private static readonly MandateKey Growth = new("Growth", Currency.GBP);
    private static readonly Month January = M("2025-01");

    [Theory]
    [InlineData(new[] { 10, 1, 1, 1, 1, 1 }, new[] { 0.25, 0.15, 0.15, 0.15, 0.15, 0.15 })]
    [InlineData(new[] { 10, 5, 2, 1, 1 }, new[] { 0.25, 0.25, 0.25, 0.125, 0.125 })]
    [InlineData(new[] { 2, 2, 2, 1, 1 }, new[] { 0.25, 0.25, 0.25, 0.125, 0.125 })]
    [InlineData(new[] { 9, 1, 1 }, new[] { 1.0 / 3, 1.0 / 3, 1.0 / 3 })]
    public void The_excess_over_the_cap_is_shared_in_proportion_until_nobody_is_over(int[] mandates, double[] expected)
    {
        var managers = mandates.SelectMany((count, manager) => Enumerable.Repeat($"M{manager}", count));

        var weights = IndexWeights.ByManager(managers, new Methodology { ManagerWeightCap = 0.25 });

        Assert.Equal(expected, weights.OrderBy(weight => weight.Key).Select(weight => weight.Value), (left, right) =>
            Math.Abs(left - right) < 1e-12
        );
    }

    [Theory]
    [InlineData(false, null, 0.022, new[] { CheckKind.Concentration, CheckKind.JointChange })]
    [InlineData(false, 0.25, 0.01525, new[] { CheckKind.JointChange })]
    [InlineData(true, null, 0.01, new CheckKind[0])]
    internal void A_flood_of_new_mandates_is_reported_capped_or_made_to_wait(
        bool wait,
        double? cap,
        double expected,
        CheckKind[] checks
    )
    {
        var platform = FourManagers();
        platform.Adopt("2025Q1", new Methodology { NewMandatesWait = wait, ManagerWeightCap = cap });
        SendQuarter(platform, 0.01, "Birch", "Cedar", "Damson");

        // In January, Acme's three new mandates return 3.8% and the other four return 1%. Acme's mean is 3.1%.
        var flood =
            from mandate in new[] { "A", "B", "C" }
            from row in TrackRecord(months: 36).Concat(QuarterOf(0.038))
            select row with
            {
                Reference = mandate,
                Mandate = mandate,
            };
        platform.Given([.. QuarterOf(0.01), .. flood]);

        Assert.Equal(expected, platform.IndexMonth("2025-01")!.Return, 12);
        Assert.Equal(checks, platform.Drafts[^1].AllChecks(platform.Blobs).Select(check => check.Kind));
    }

    [Fact]
    public void An_outlier_holds_approval_until_it_is_accepted_and_again_if_it_changes()
    {
        var platform = FourManagers();
        platform.Adopt("2025Q1", new Methodology { ChecksHoldApproval = true });
        SendQuarter(platform, 0.01, "Acme", "Birch", "Cedar", "Damson");
        platform.Given([new Row("P1", January, 0.06)]);
        Assert.Empty(platform.Drafts[0].AllChecks(platform.Blobs));

        platform.Given([new Row("P1", January, 0.12)]);
        var check = Assert.Single(platform.Drafts[0].OpenChecks(platform.Blobs));
        Assert.Equal(
            "Acme's Growth (GBP) returned 12.00% in 2025-01, when the median of GBP LOW was 1.00%.",
            check.Message
        );
        Assert.Contains(platform.Drafts[0].Obstacles, obstacle => obstacle.Contains("checks must be accepted"));

        platform.Decide(new CheckAccepted(check.Id), manager: null, by: TestPlatform.Approver);
        Assert.DoesNotContain(platform.Drafts[0].Obstacles, obstacle => obstacle.Contains("checks must be accepted"));
        Assert.DoesNotContain(TestPlatform.Approver, platform.Drafts[0].Barred);

        platform.Given([new Row("P1", January, 0.13)]);
        Assert.Single(platform.Drafts[0].OpenChecks(platform.Blobs));
    }

    [Fact]
    public void A_member_whose_risk_cannot_be_measured_is_reported()
    {
        var platform = FourManagers();
        SendQuarter(platform, 0.01, "Acme", "Birch", "Cedar", "Damson");

        platform.Decide(new RowsRetracted(M("2024-06"), M("2024-06"), "P1"));

        var check = Assert.Single(platform.Drafts[^1].AllChecks(platform.Blobs));
        Assert.Equal((CheckKind.UnmeasuredRisk, "Acme"), (check.Kind, check.Manager));
    }

    [Fact]
    public void A_restatement_that_reveals_one_return_is_reported_until_another_change_hides_it()
    {
        var platform = FourManagers();

        platform.Decide(new RowsRetracted(M("2024-12"), M("2024-12"), "P1"));
        var check = Assert.Single(platform.Drafts[0].AllChecks(platform.Blobs));
        Assert.Contains("the return of Acme's Growth (GBP) in 2024-12", check.Message);

        platform.Given([new Row("P1", M("2024-12"), 0.015)], "Birch");
        Assert.Empty(platform.Drafts[0].AllChecks(platform.Blobs));
    }

    [Fact]
    public void A_frozen_month_is_restated_only_when_an_operator_reopens_it_and_every_release_verifies()
    {
        var platform = FourManagers();
        var published = platform.IndexMonth("2023-12")!;
        platform.Adopt("2025Q1", new Methodology { FreezeQuarters = 4 });

        platform.Decide(new MandateExcluded(Growth, Q("2023Q4")));
        Assert.Empty(platform.Drafts);
        platform.Given([new Row("P1", M("2023-12"), published.Return + 0.006)], "Birch");
        SendQuarter(platform, 0.01, "Acme", "Birch", "Cedar", "Damson");
        Assert.Equal(CheckKind.FrozenMonths, Assert.Single(platform.Drafts[0].AllChecks(platform.Blobs)).Kind);
        platform.Approve();
        Assert.Equal(published, platform.IndexMonth("2023-12"));

        platform.Decide(new FrozenMonthsReopened(Q("2023Q4")), manager: null);
        platform.Approve();

        // One of the three mandates that remain gained 0.6%.
        Assert.Equal(published.Return + 0.002, platform.IndexMonth("2023-12")!.Return, 12);
        Assert.True(platform.Verify().Passed);
    }

    private static TestPlatform FourManagers()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord(months: 36)).Given(TrackRecord(months: 36), "Damson");
        platform.Approve();
        return platform;
    }

    private static List<Row> QuarterOf(double january) =>
        [new("P1", January, january), new("P1", January + 1, 0.002), new("P1", January + 2, 0.003)];

    private static void SendQuarter(TestPlatform platform, double january, params string[] managers) =>
        Array.ForEach(managers, manager => platform.Given(QuarterOf(january), manager));
}
