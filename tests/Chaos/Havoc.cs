using Mpi.Ingestion.Domain;

namespace Mpi.ChaosTests;

/// <summary>Does a fault's harm to a cluster.</summary>
internal sealed class Havoc(Cluster cluster, Managers managers, Meddler meddler)
{
    /// <param name="next">The next file to be sent, if any is left.</param>
    /// <param name="last">The file that was sent last.</param>
    public async Task StrikeAsync(Fault fault, LoadFile? next, LoadFile last)
    {
        switch (fault.Harm)
        {
            case Harm.Kill:
                await cluster.ReplaceAsync(fault.Among(cluster.Replicas));
                break;
            case Harm.RestartPostgres:
                // SIGQUIT is PostgreSQL's crash, and takes its children with it.
                await (
                    fault.Among(true, false)
                        ? cluster.CrashAsync("postgres", "QUIT")
                        : cluster.Servers.Postgres.StopAsync(default)
                );
                await Task.Delay(TimeSpan.FromSeconds(fault.Among(0, 2, 6)));
                await cluster.Servers.Postgres.StartAsync(Patience.Token);
                break;
            case Harm.RestartRabbitMq:
                await (
                    fault.Among(true, false)
                        ? cluster.CrashAsync("rabbitmq", "KILL")
                        : cluster.Servers.RabbitMq.StopAsync(default)
                );
                await cluster.Servers.RabbitMq.StartAsync(Patience.Token);
                break;
            case Harm.CutDatabase:
                cluster.Database.Cut();
                break;
            case Harm.CutBus:
                cluster.Bus.Cut();
                break;
            case Harm.Duplicate:
                await meddler.DuplicateAsync(new Random(fault.Choice));
                break;
            case Harm.Reorder:
                meddler.Reorder(fault.Among(Watch.Stages));
                break;
            default:
                await managers.BreakOffAsync(
                    next ?? last,
                    underItsOwnName: next is not null && fault.Among(true, true, false)
                );
                break;
        }
    }
}
