using Mpi.History;
using Mpi.Performance;

namespace Mpi.Replay;

/// <summary>Finds the methodology's versions in the journal, and the quarter from which a new one normally applies.</summary>
internal static class MethodologyVersions
{
    public static MethodologySchedule ScheduleOf(IEnumerable<EntryRecord> journal) =>
        PlatformEntries(journal)
            .Aggregate(MethodologySchedule.Original, (schedule, entry) => schedule.After(entry.Input));

    /// <summary>The entry that adopted a version, which has its date, author and reason.</summary>
    /// <remarks>The number of an abandoned version is used again, so the last entry with that number is the one.</remarks>
    public static JournalEntry EntryOf(MethodologyAdopted version, IEnumerable<EntryRecord> journal) =>
        PlatformEntries(journal)
            .Last(entry => entry.Input is MethodologyAdopted adopted && adopted.Version == version.Version);

    /// <remarks>Before the first release, it is the quarter that ended last.</remarks>
    public static Quarter FirstUnpublishedQuarter(IEnumerable<Release> releases, DateTimeOffset now) =>
        (releases.LastOrDefault()?.Id.Quarter + 1) ?? (Month.Of(BusinessDays.LondonDate(now)).Quarter - 1);

    private static IEnumerable<JournalEntry> PlatformEntries(IEnumerable<EntryRecord> journal) =>
        journal.Select(record => record.Entry).Where(entry => entry.Manager is null);
}
