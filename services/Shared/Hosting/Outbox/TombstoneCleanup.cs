using JasperFx.Events;

namespace Mpi.Hosting;

/// <summary>When a commit fails, Marten fills the numbers that it drew with events of its own. They have no seal and no time.</summary>
internal static class TombstoneCleanup
{
    public static readonly string Stream = Tombstone.StreamKey;

    public static IEnumerable<IEvent> WithoutTombstones(this IEnumerable<IEvent> events) =>
        events.Where(stored => stored.StreamKey != Stream);
}
