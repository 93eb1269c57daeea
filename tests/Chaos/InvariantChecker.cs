using System.Collections.Immutable;

namespace Mpi.ChaosTests;

/// <summary>Checks the invariants that must hold once the faults have stopped and the services are idle.</summary>
internal sealed class InvariantChecker(
    Cluster cluster,
    ProgressMonitor monitor,
    Subscribers subscribers,
    List<SubmissionFile> files,
    string filesFolder
)
{
    /// <returns>A description of what the subscribers received, for the test log.</returns>
    public async Task<string> CheckAsync()
    {
        using var portal = new PortalClient(cluster.Portals.Values.First(), Cluster.Token, TestTimeout.Token);
        await monitor.CheckAsync();
        await AssertEachFileHasOneOutcomeAsync(await portal.JournalAsync());
        await AssertDropIsEmptyAsync();
        await AssertFiguresMatchCalcAsync();
        var delivered = await AssertSubscribersHaveEveryReleaseAsync(portal);
        await OperatorSimulator.MpiAsync(portal.Url, "replay", "--verify");
        return delivered;
    }

    private async Task AssertEachFileHasOneOutcomeAsync(ImmutableList<EntryRecord> journal)
    {
        // The sort is stable, so this also says that each manager's files were entered in the order in which they were
        // sent.
        Assert.Equal(
            files.OrderBy(file => file.Manager).Select(file => (file.Name, file.Hash)),
            journal
                .OrderBy(record => record.Entry.Manager)
                .Select(record => record.Entry.Input)
                .OfType<FileSent>()
                .Select(file => (file.Name, file.Original))
        );
        Assert.All(await monitor.CountsAsync(), count => Assert.Equal(journal.Count, count));

        await monitor.UntilAsync("every file has a receipt", () =>
            Task.FromResult(InDrop("managers", "*.txt").Length >= files.Count)
        );
        Assert.Equal(
            journal.Where(record => record.Entry.Input is FileSent).Select(record => record.Entry.Number),
            InDrop("managers", "*.txt").Select(path => long.Parse(Path.GetFileName(path).Split('-')[0])).Order()
        );

        // A recalculation or an abandonment validates files again, but no entry may give a file two results.
        const string Results = "ingestion.mt_events where type = 'submission-judged'";
        var counts = await cluster.CountAsync(
            $"(select distinct stream_id from {Results}) judged",
            $"(select 1 from {Results} group by stream_id, data ->> 'entry' having count(*) > 1) repeated"
        );
        Assert.Equal([files.Count, 0], counts!);
    }

    private Task AssertDropIsEmptyAsync() =>
        monitor.UntilAsync("the drop is clear", () =>
            Task.FromResult(InDrop("managers", "*.csv") is [] && InDrop("holding", "content") is [])
        );

    /// <remarks>
    /// CSV gives each figure in the shortest digits that read back to it, so equal text means equal bits.
    /// </remarks>
    private async Task AssertFiguresMatchCalcAsync()
    {
        foreach (var table in new[] { "indices", "mandates", "returns" })
        {
            var calculated = (
                await CliResult.MpiAsync("calc", filesFolder, "--table", table, "--format", "csv")
            ).Output;
            Assert.Contains("GBP", calculated);
            foreach (var portal in cluster.Portals.Values)
                Assert.Equal(
                    calculated,
                    (await OperatorSimulator.MpiAsync(portal, "export", table, "--format", "csv")).Output
                );
        }
    }

    private async Task<string> AssertSubscribersHaveEveryReleaseAsync(PortalClient portal)
    {
        var releases = (await portal.ReleasesAsync()).ConvertAll(release => release.Hash);
        Assert.Equal(
            releases.Count,
            (await cluster.CountAsync("publication.mt_events where type = 'release-approved'"))?[0]
        );

        var received = await subscribers.DrainAsync();
        Assert.Equal(releases.Order(), received.Distinct().Order());
        Assert.Equal(releases, (await portal.GetAsync<FeedPage>("feed")).Releases.Select(release => release.Hash));
        await monitor.UntilAsync("the webhook has every release", () =>
            Task.FromResult(subscribers.Posted.Contains(releases[^1]))
        );
        Assert.Equal(releases, subscribers.Posted.Distinct());
        return $"{releases.Count} releases came {received.Count} times by the broker, and {subscribers.Posted.Count()} times by webhook.";
    }

    private string[] InDrop(string folder, string pattern) =>
        Directory.GetFiles(cluster.Servers.PathOf($"drop/{folder}"), pattern, SearchOption.AllDirectories);
}
