using System.Diagnostics;
using System.Diagnostics.Metrics;
using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>
/// A metric that counts the managers who have not delivered the last quarter. <c>mpi quarter</c> lists them by name.
/// </summary>
internal sealed class CollectionGauges(CollectionCalendar calendar) : Gauges
{
    protected override void Define() =>
        Add("mpi.managers.missing", "Managers with no accepted file for the last quarter", async token =>
        {
            var collection = await calendar.CollectionAsync(null, token);
            var owing = collection.Managers.FindAll(manager =>
                manager.Status is Delivered.Missing or Delivered.Refused
            );
            var late = owing.Count(manager => manager.Late);
            return [Count("due", owing.Count - late), Count("late", late)];
        });

    private static Measurement<int> Count(string state, int managers) =>
        new(managers, new TagList { { "mpi.state", state } });
}
