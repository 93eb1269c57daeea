using JasperFx;
using Microsoft.Extensions.Logging;
using IProjectionCoordinator = Marten.Events.Daemon.Coordination.IProjectionCoordinator;

namespace Mpi.Hosting;

/// <summary>Makes Marten restart a stopped <see cref="OutboxPublisher"/> from its stored progress.</summary>
/// <remarks>
/// When the leader loses the connection that holds its lock, the old and the new leader briefly overlap. Marten stops
/// whichever saves its progress second, even if that one holds the lock. It restarts only subscriptions that are paused
/// or unknown to it, so this worker removes a stopped one from its list.
/// </remarks>
internal sealed class OutboxRestarter(IProjectionCoordinator coordinator, ILogger<OutboxRestarter> logger)
    : PollingWorker(TimeSpan.FromMilliseconds(500), logger)
{
    protected override Task PollAsync(CancellationToken cancellationToken)
    {
        var daemon = coordinator.DaemonForMainDatabase();
        foreach (var agent in daemon.CurrentAgents().Where(agent => agent.Status == AgentStatus.Stopped))
            daemon.EjectPausedShard(agent.Name.Identity);
        return Task.CompletedTask;
    }
}
