using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>An abandoned entry leaves the figures as if it had never been recorded.</summary>
public sealed class AbandonmentTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(201, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_entries_can_be_abandoned_and_a_replay_that_passes_over_them_agrees(int seed)
    {
        var scenario = RandomScenario.Run(seed);
        var (platform, steps, random) = (scenario.Platform, scenario.Oracle.Steps, new Random(seed));
        var candidates = steps.Where(step => step.Decision is not ManagerRegistered).TakeLast(15).ToArray();
        random.Shuffle(candidates);
        foreach (var step in candidates[..4])
        {
            Assert.Null(platform.Abandon(step.Number).Refusal);
            steps.Remove(step);
        }

        var expected = scenario
            .Oracle.MandateMonths()
            .Select(month => (month.Manager, month.Mandate, month.Month, Math.Round(month.Return, 12)));
        var actual =
            from constituent in platform.Pipeline.Constituents
            from month in constituent.Returns.Months
            select (constituent.Manager, constituent.Mandate.Name, month.Month, Math.Round(month.Return, 12));
        Assert.Equal(expected, actual);

        // Here every stage passes over the entries, where the platform above applied them and then took them out.
        var replay = new InMemoryPipeline(new InMemoryBlobStore(platform.Blobs));
        replay.ProcessBatch([.. platform.Archive.Journal], _ => { });
        Assert.Equal(Json.Hash(platform.Pipeline.Publication.Managers), Json.Hash(replay.Publication.Managers));
        Assert.Equal(Json.Hash(platform.Pipeline.Publication.Methodology), Json.Hash(replay.Publication.Methodology));
    }

    [Fact]
    public void An_abandoned_decision_is_undone_and_a_replay_reproduces_the_releases_before_and_after()
    {
        var platform = TestPlatform.Published();
        var before = platform.IndexMonth("2024-12");
        var exclusion = platform.Decide(new MandateExcluded(new("Growth", Currency.GBP), Q("2024Q4")));
        platform.Approve();
        Assert.Null(platform.IndexMonth("2024-12"));

        platform.Abandon(exclusion);

        Assert.Equal(before, platform.IndexMonth("2024-12"));
        Assert.Contains($"Abandoned entry {exclusion} (Excluded", Assert.Single(platform.Drafts[0].Abandoned!));
        Assert.Equal([TestPlatform.Operator], platform.Drafts[0].Barred);
        platform.Approve();
        Assert.All(platform.Verify().Results(), result => Assert.Equal(Reproduction.Identical, result));
    }

    [Theory]
    [InlineData(TestPlatform.Operator, new string[0])]
    [InlineData("oscar", new[] { "oscar" })]
    public void Abandoning_a_decision_bars_anyone_but_its_own_author(string by, string[] barred)
    {
        var platform = TestPlatform.Published().Given([new Row("P1", M("2024-12"), 0.015)]);
        var exclusion = platform.Decide(new MandateExcluded(new("Growth", Currency.GBP), Q("2024Q4")));

        platform.Abandon(exclusion, by);

        Assert.Equal(barred, platform.Drafts[0].Barred);
    }

    [Fact]
    public void A_registration_a_missing_entry_and_an_abandoned_entry_are_refused()
    {
        var platform = new TestPlatform().Given(TrackRecord());
        platform.Abandon(2);

        Assert.Contains("holds nothing to calculate", platform.Abandon(1).Refusal);
        Assert.Contains("abandoned already", platform.Abandon(2).Refusal);
        Assert.Contains("There is no entry 4", platform.Abandon(4).Refusal);
        Assert.Empty(platform.Pipeline.Constituents);
    }

    [Fact]
    public void Recalculating_one_manager_leaves_a_rejection_in_place()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord());
        platform.Decide(new DraftRejected(platform.Drafts[0].Id), manager: null);

        platform.Decide(new RecalculationRequested(), "Acme");
        Assert.Contains("was rejected", Assert.Single(platform.Drafts[0].Obstacles));

        platform.Decide(new RecalculationRequested(), manager: null);
        Assert.Empty(platform.Drafts[0].Obstacles);
    }
}
