using System.Diagnostics;
using System.Diagnostics.Metrics;
using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>Counts the managers that still owe the quarter that ended last. <c>mpi quarter</c> names them.</summary>
internal sealed class CollectionGauges(CollectionCalendar calendar) : Gauges
{
    protected override void Define() =>
        Add("mpi.managers.missing", "Managers with no accepted file for the last quarter", async token =>
        {
            var owing = (await calendar.CollectionAsync(null, token)).Managers.FindAll(manager =>
                manager.Status is Delivered.Missing or Delivered.Refused
            );
            var late = owing.Count(manager => manager.Late);
            return [Count("due", owing.Count - late), Count("late", late)];
        });

    private static Measurement<int> Count(string state, int managers) =>
        new(managers, new TagList { { "mpi.state", state } });
}
