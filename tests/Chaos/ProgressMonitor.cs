using System.Diagnostics;
using Mpi.Hosting;

namespace Mpi.ChaosTests;

/// <summary>
/// Waits for the platform to make progress, and fails the run as soon as something happens that it cannot recover from.
/// </summary>
internal sealed class ProgressMonitor(Cluster cluster)
{
    public static readonly Role[] Stages =
    [
        Role.Validation,
        Role.Returns,
        Role.Composites,
        Role.Risk,
        Role.Publication,
    ];

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(4);

    /// <summary>The journal's length, and then how many outcomes each stage has stored.</summary>
    public async Task<long[]> CountsAsync()
    {
        long[]? counts = null;
        await TestTimeout.UntilAsync(async () =>
            (
                counts = await cluster.CountAsync(
                    Stages
                        .Select(stage =>
                            $"{Topology.NameOf(stage)}.mt_events where type <> 'release-approved' and stream_id <> '{TombstoneEvents.StreamKey}'"
                        )
                        .Prepend("ingestion.mt_events where type = 'entry-recorded'")
                )
            )
                is not null
        );

        foreach (var (stage, (before, outcomes)) in Stages.Zip(counts!.Zip(counts![1..])))
            Assert.True(outcomes <= before, $"{stage} has stored {outcomes} outcomes, and was given {before} entries.");
        return counts;
    }

    public Task UntilDraftedAsync(long entries) =>
        UntilAsync($"{entries} entries are drafted", async () => (await CountsAsync())[^1] >= entries);

    public async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        for (var (waited, turn) = (Stopwatch.StartNew(), 1); !await condition(); turn++)
        {
            await Task.Delay(200);
            if (turn % 25 == 0)
                await CheckAsync();
            if (waited.Elapsed > LongestWait)
                Assert.Fail(
                    $"Stuck until {what}. The journal and the stages stand at {string.Join(", ", await CountsAsync())}."
                );
        }
    }

    public async Task CheckAsync()
    {
        await CountsAsync();
        Assert.True(
            !cluster.StoppedReplicas.Any(),
            $"Ended without being killed: {string.Join(", ", cluster.StoppedReplicas)}."
        );
        try
        {
            var depths = await new Broker(
                new Settings(_ => cluster.Servers.RabbitMq.Url.AbsoluteUri)
            ).GetQueueDepthsAsync(TestTimeout.Token);
            Assert.All(depths, queue =>
                Assert.True(queue.Value.Failed == 0, $"{queue.Key} has given up on a message.")
            );
        }
        catch (Exception e) when (Broker.IsUnavailable(e))
        {
            // The broker is restarting. A later check will still find any failed message.
        }
    }
}
