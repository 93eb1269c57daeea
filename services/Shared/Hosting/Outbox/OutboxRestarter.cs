using JasperFx;
using Microsoft.Extensions.Logging;
using IProjectionCoordinator = Marten.Events.Daemon.Coordination.IProjectionCoordinator;

namespace Mpi.Hosting;

/// <summary>Has Marten start a stopped relay again, from its stored progress.</summary>
/// <remarks>
/// When a lock's connection is lost, the old leader and the new one overlap for a moment. Marten stops whichever records its
/// progress second, even if that one holds the lock, and starts only a relay that is paused or that it does not know of.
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
