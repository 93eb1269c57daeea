using Mpi.Hosting;
using Mpi.Ingestion.Host;

namespace Mpi.ChaosTests;

/// <summary>Publishes the first quarter with the released version, and upgrades it while it holds messages.</summary>
internal sealed class UpgradeFault(
    Cluster cluster,
    ProgressMonitor monitor,
    ManagerSimulator managers,
    OperatorSimulator operators,
    Subscribers subscribers
)
{
    /// <summary>Sends the first quarter's files, and two more that are on their way during the upgrade.</summary>
    public async Task InjectAsync(List<SubmissionFile> files)
    {
        var firstQuarter = files.FindAll(file => file.Quarter == files[0].Quarter);
        await PublishAsync(firstQuarter);
        await HoldInQueueAsync(files[firstQuarter.Count]);
        await HoldInOutboxAsync(files[firstQuarter.Count + 1]);

        var keysFile = new DropFolder(cluster.Servers.PathOf("drop")).AuthorizedKeysFile;
        var releasedKeys = File.ReadAllText(keysFile);
        await cluster.KillAllAsync();
        cluster.Bus.IsDown = false;
        await cluster.UpgradeAsync();

        await monitor.UntilDraftedAsync(managers.Sent.Count);
        await operators.UntilIdleAsync();
        await monitor.UntilAsync("the managers' keys lead to the current SFTP server", () =>
            Task.FromResult(File.ReadAllText(keysFile) != releasedKeys)
        );

        // No other fault has struck yet, so the one release must have come exactly once.
        Assert.Equal(1u, await subscribers.CountQueuedAsync());
        Assert.Single(subscribers.Posted);
    }

    private async Task PublishAsync(List<SubmissionFile> files)
    {
        files.ForEach(managers.PutInDrop);
        await monitor.UntilDraftedAsync(files.Count);
        await operators.ApproveAsync($"{files[0].Quarter}");
        await monitor.UntilAsync("the subscribers have the first release", async () =>
            subscribers.Posted.Any() && await subscribers.CountQueuedAsync() > 0
        );
        await operators.UntilIdleAsync();
    }

    /// <summary>Without Risk, the file's results wait in Risk's queue.</summary>
    private async Task HoldInQueueAsync(SubmissionFile file)
    {
        await cluster.KillAsync(Cluster.ReplicaOf(Role.Risk, 1));
        managers.PutInDrop(file);
        await cluster.OnBrokerAsync(channel =>
            monitor.UntilAsync("a message waits for Risk", async () =>
                await channel.MessageCountAsync(Topology.QueueOf(Role.Risk)) > 0
            )
        );
    }

    /// <summary>Without the broker, the file's journal entry waits in Ingestion's outbox.</summary>
    private async Task HoldInOutboxAsync(SubmissionFile file)
    {
        cluster.Bus.IsDown = true;
        cluster.Bus.Cut();
        managers.PutInDrop(file);
        await monitor.UntilAsync("an entry waits in the outbox", async () =>
            await monitor.CountsAsync() is [var journalled, var validated, ..] && journalled > validated
        );
    }
}
