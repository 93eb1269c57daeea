using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Mpi.Hosting;

/// <summary>The depths of every service's queues. One service reports them all, so those of a service that is down still show.</summary>
internal sealed class QueueGauges(Broker broker) : Gauges
{
    protected override void Define() =>
        Add("mpi.messages", "Messages that wait, and those whose consumer gave up", async token =>
            (await broker.DepthsAsync(token)).SelectMany(queue =>
                new[]
                {
                    Count(queue.Key, "waiting", queue.Value.Waiting),
                    Count(queue.Key, "failed", queue.Value.Failed),
                }
            )
        );

    private static Measurement<int> Count(Role role, string state, int messages) =>
        new(messages, new TagList { { "mpi.stage", Topology.NameOf(role) }, { "mpi.state", state } });
}
