using System.Diagnostics;
using Mpi.Hosting;

namespace Mpi.ChaosTests;

/// <summary>
/// Freezes a replica that holds an advisory lock. It is resumed only after it has lost the lock, and files have been
/// drafted without it.
/// </summary>
internal sealed class FrozenLeaderFault(Cluster cluster, ProgressMonitor monitor, ManagerSimulator managers)
{
    private static readonly TimeSpan ShortestFreeze = Cluster.FailoverTime + TimeSpan.FromSeconds(2);

    private readonly List<string> freezes = [];
    private Task resumption = Task.CompletedTask;

    public string Summary => $"Frozen leaders: {string.Join("; ", freezes)}.";

    public async Task InjectAsync(Role service)
    {
        // One at a time, or both replicas of a service could be frozen.
        await resumption;

        // PostgreSQL cannot tell two replicas apart, so one is killed. Any lock is then the other's.
        var (leader, standby) = (Cluster.ReplicaOf(service, 1), Cluster.ReplicaOf(service, 2));
        await cluster.KillAsync(standby);
        var locks = $"""
            pg_locks join pg_stat_activity using (pid)
            where locktype = 'advisory' and granted and application_name = 'mpi-{Topology.NameOf(service)}'
            """;
        await monitor.UntilAsync($"{leader} leads", async () => await cluster.CountAsync(locks) is [> 0]);

        var process = cluster.ProcessOf(leader);
        await process.SignalAsync("STOP");
        var leadersLocks = $"{locks} and backend_start < '{DateTimeOffset.UtcNow:O}'";
        await cluster.LaunchAsync(standby);
        resumption = monitor.Watch(ResumeAsync());

        async Task ResumeAsync()
        {
            var frozen = Stopwatch.StartNew();
            await monitor.UntilAsync($"the frozen {leader} loses its locks", async () =>
                await cluster.CountAsync(leadersLocks) is [0]
            );
            var locksLostAfter = frozen.Elapsed;
            await monitor.UntilAsync($"{leader} has been frozen for long enough", () =>
                Task.FromResult(frozen.Elapsed > ShortestFreeze)
            );
            await monitor.UntilDraftedAsync(managers.Sent.Count);
            await process.SignalAsync("CONT");
            freezes.Add(
                $"{leader} for {frozen.Elapsed.TotalSeconds:0} s, losing its locks after {locksLostAfter.TotalSeconds:0} s"
            );
        }
    }
}
