using System.Collections.Immutable;
using System.Diagnostics;
using Mpi.Hosting;
using Mpi.Storage;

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
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);

    private ImmutableList<Task> watchedTasks = [];
    private ImmutableHashSet<string> excusedMessages = [];

    /// <summary>Makes the run fail if a task that goes on in the background does.</summary>
    public Task Watch(Task task)
    {
        watchedTasks = watchedTasks.Add(task);
        return task;
    }

    public Task UntilWatchedTasksEndAsync() => Task.WhenAll(watchedTasks);

    /// <summary>Allows the message whose body has this hash to be set aside by a service.</summary>
    public void ExcuseMessage(string hash) => excusedMessages = excusedMessages.Add(hash);

    /// <summary>The journal's length, and then how many outcomes each stage has stored.</summary>
    public async Task<long[]> CountsAsync()
    {
        long[]? counts = null;
        await TestTimeout.UntilAsync(async () =>
            (
                counts = await cluster.CountAsync(
                    Stages
                        .Select(stage =>
                            $"{Topology.NameOf(stage)}.mt_events where type not in ('release-approved', 'signing-changed') and stream_id <> '{TombstoneEvents.StreamKey}'"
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

    /// <summary>How many files the drafts include. The journal's other entries are not counted.</summary>
    public async Task<long> DraftedFilesAsync()
    {
        var cut = (await CountsAsync())[^1];
        var files = $$"""
            ingestion.mt_events where type = 'entry-recorded'
            and data #>> '{entry,input,kind}' = 'file-sent' and (data #>> '{entry,number}')::bigint <= {{cut}}
            """;
        return (await cluster.CountAsync(files))?[0] ?? 0;
    }

    public Task UntilDraftedAsync(int files) =>
        UntilAsync($"{files} files are drafted", async () => await DraftedFilesAsync() >= files);

    public async Task UntilAsync(string what, Func<Task<bool>> condition, TimeSpan? pollInterval = null)
    {
        var (waited, sinceCheck) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        while (!await condition())
        {
            await Task.Delay(pollInterval ?? TimeSpan.FromMilliseconds(200));
            if (sinceCheck.Elapsed > CheckInterval)
            {
                await CheckAsync();
                sinceCheck.Restart();
            }

            if (waited.Elapsed > LongestWait)
                throw new TimeoutException(
                    $"Stuck until {what}. The journal and the stages stand at {string.Join(", ", await CountsAsync())}."
                );
        }
    }

    public async Task CheckAsync()
    {
        await Task.WhenAll(watchedTasks.Where(task => task.IsCompleted));
        await CountsAsync();
        AssertNoReplicaHasCrashed();
        await AssertEntriesFailOnlyOnDamageAsync();
        try
        {
            await AssertOnlyExcusedMessagesAreSetAsideAsync();
        }
        catch (Exception e) when (Broker.IsUnavailable(e))
        {
            // The broker is restarting. A later check will still find any failed message.
        }
    }

    public void AssertNoReplicaHasCrashed()
    {
        var crashed = cluster.CrashedReplicas.ToList();
        Assert.True(crashed.Count == 0, $"Ended without being killed: {string.Join(", ", crashed)}.");
    }

    /// <summary>A stage keeps a failed entry in its inbox, so the broker's error queues do not show it.</summary>
    private async Task AssertEntriesFailOnlyOnDamageAsync()
    {
        const string Unexplained =
            "data ->> 'failure' is not null and data #>> '{failure,details,damagedContent}' is null";
        var counts = await cluster.CountAsync(
            Stages.Select(stage => $"{Topology.NameOf(stage)}.mt_doc_parked where {Unexplained}")
        );
        foreach (var (stage, count) in Stages.Zip(counts ?? []))
            Assert.True(count == 0, $"{stage} has failed on an entry whose content is not damaged.");
    }

    /// <remarks>The messages are not acknowledged, so they return to their queues when the channel closes.</remarks>
    private Task AssertOnlyExcusedMessagesAreSetAsideAsync() =>
        cluster.OnBrokerAsync(async channel =>
        {
            var services = Enum.GetValues<Role>();
            foreach (
                var queue in services.Select(Topology.ErrorQueueOf).Concat(services.Select(Topology.SkippedQueueOf))
            )
            {
                while (await channel.BasicGetAsync(queue, autoAck: false) is { } message)
                    Assert.True(
                        excusedMessages.Contains(BlobStore.HashOf(message.Body.Span)),
                        $"A message that was not injected has reached {queue}."
                    );
            }
        });
}
