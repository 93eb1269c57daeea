namespace Mpi.ChaosTests;

/// <summary>Applies a <see cref="Fault"/> to the cluster.</summary>
internal sealed class FaultInjector(
    Cluster cluster,
    ProgressMonitor monitor,
    ManagerSimulator managers,
    OperatorSimulator operators,
    int seed
)
{
    private readonly MessageFaultInjector messageFaults = new(cluster);
    private readonly RefusingSubscriberFault refusingSubscriber = new(cluster, operators);
    private readonly UnreadableMessageFault unreadableMessage = new(cluster, monitor, operators);
    private readonly DamagedBlobFault damagedBlob = new(cluster, monitor, managers, operators, seed);
    private readonly FrozenLeaderFault frozenLeader = new(cluster, monitor, managers);
    private readonly FullDiskFault fullDisk = new(cluster);

    public Task StartAsync() => messageFaults.StartRecordingAsync();

    /// <summary>Ends the faults that are still in force, and waits for the operators' remedies.</summary>
    /// <returns>What the faults did, for the test log.</returns>
    public async Task<string[]> FinishAsync()
    {
        var messageSummary = await messageFaults.FinishAsync();
        await monitor.UntilWatchedTasksEndAsync();
        await unreadableMessage.FinishAsync();
        await refusingSubscriber.FinishAsync();
        return [messageSummary, damagedBlob.Summary, frozenLeader.Summary, fullDisk.Method];
    }

    /// <param name="next">The next file to be sent, if any is left.</param>
    /// <param name="last">The file that was sent last.</param>
    public async Task InjectAsync(Fault fault, SubmissionFile? next, SubmissionFile last)
    {
        switch (fault.FaultKind)
        {
            case FaultKind.Kill:
                await cluster.ReplaceAsync(fault.Choose(cluster.Replicas));
                break;
            case FaultKind.RestartPostgres:
                // SIGQUIT makes PostgreSQL and its child processes exit at once, as in a crash.
                await (
                    fault.Choose(true, false)
                        ? cluster.CrashAsync("postgres", "QUIT")
                        : cluster.Servers.Postgres.StopAsync(default)
                );
                await Task.Delay(TimeSpan.FromSeconds(fault.Choose(0, 2, 6)));
                await cluster.Servers.Postgres.StartAsync(TestTimeout.Token);
                break;
            case FaultKind.RestartRabbitMq:
                await (
                    fault.Choose(true, false)
                        ? cluster.CrashAsync("rabbitmq", "KILL")
                        : cluster.Servers.RabbitMq.StopAsync(default)
                );
                await cluster.Servers.RabbitMq.StartAsync(TestTimeout.Token);
                break;
            case FaultKind.CutDatabase:
                cluster.Database.Cut();
                break;
            case FaultKind.CutBus:
                cluster.Bus.Cut();
                break;
            case FaultKind.Duplicate:
                await messageFaults.DuplicateAsync(new Random(fault.Choice));
                break;
            case FaultKind.Reorder:
                messageFaults.Reorder(fault.Choose(ProgressMonitor.Stages));
                break;
            case FaultKind.RefusingSubscriber:
                await refusingSubscriber.InjectAsync();
                break;
            case FaultKind.UnreadableMessage:
                await unreadableMessage.InjectAsync(new Random(fault.Choice));
                break;
            case FaultKind.DamagedBlob:
                damagedBlob.Inject(new Random(fault.Choice));
                break;
            case FaultKind.FrozenLeader:
                await frozenLeader.InjectAsync(fault.Choose(Enum.GetValues<Role>()));
                break;
            case FaultKind.FullDisk:
                await fullDisk.InjectAsync();
                break;
            default:
                await managers.InterruptUploadAsync(
                    next ?? last,
                    underItsOwnName: next is not null && fault.Choose(true, true, false)
                );
                break;
        }
    }
}
