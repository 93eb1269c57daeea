using JasperFx.Events;

namespace Mpi.Hosting;

/// <summary>
/// Filters out Marten's tombstone events. When a commit fails, Marten fills the sequence numbers that it had reserved
/// with these placeholders, which have no content hash and no timestamp.
/// </summary>
internal static class TombstoneEvents
{
    public static readonly string StreamKey = Tombstone.StreamKey;

    public static IEnumerable<IEvent> WithoutTombstones(this IEnumerable<IEvent> events) =>
        events.Where(stored => stored.StreamKey != StreamKey);
}
