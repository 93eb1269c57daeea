using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Mpi.Hosting;

/// <summary>
/// Reports the depth of every service's queues. One service reports them all, so the queues of a service that is down
/// are still visible.
/// </summary>
internal sealed class QueueGauges(Broker broker) : Gauges
{
    public const string Name = "mpi.messages";
    public const string Description = "Messages that wait, and those whose consumer gave up";

    protected override void Define() => Add(Name, Description, MeasureAsync);

    private async Task<IEnumerable<Measurement<int>>> MeasureAsync(CancellationToken cancellationToken)
    {
        var measurements = new List<Measurement<int>>();
        foreach (var (role, depth) in await broker.GetQueueDepthsAsync(cancellationToken))
        {
            measurements.Add(Count(role, "waiting", depth.Waiting));
            measurements.Add(Count(role, "failed", depth.Failed));
        }

        return measurements;
    }

    private static Measurement<int> Count(Role role, string state, int messages) =>
        new(messages, new TagList { { "mpi.stage", Topology.NameOf(role) }, { "mpi.state", state } });
}
