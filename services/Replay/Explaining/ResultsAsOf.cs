using Mpi.History;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>
/// Every manager's results as they were at one journal entry: the last entry of a release, or of the current drafts.
/// </summary>
/// <param name="entries">The journal up to that entry. Every service must have processed all of it.</param>
/// <param name="releases">The releases published by then.</param>
internal sealed class ResultsAsOf(List<EntryRecord> entries, IEnumerable<Release> releases, BlobStore blobs)
{
    // Platform-wide entries, which have no manager, are under the empty string.
    private readonly ILookup<string, EntryRecord> byManager = entries.ToLookup(record => record.Entry.Manager ?? "");

    public JournalEntry Last => entries[^1].Entry;

    public IEnumerable<ManagerRegister> Registers =>
        byManager.Where(records => records.Key != "").Select(records => RegisterOf(records.Key));

    public IReadOnlyList<EntryRecord> Entries => entries;

    public List<IndexConstituent> Constituents =>
        field ??= ConstituentsWith(releases.Select(release => release.Admissions));

    public MethodologySchedule Methodology =>
        byManager[""].Aggregate(MethodologySchedule.Original, (known, record) => known.After(record.Entry.Input));

    /// <summary>Whether any manager is one of the demo's invented ones. Pages and reports must say so.</summary>
    public bool HasInventedData => entries.Exists(record => record.Entry.Input is ManagerRegistered { Invented: true });

    /// <summary>The mandates as they are if the given index inclusions, such as a draft's, are in effect.</summary>
    public List<IndexConstituent> ConstituentsWith(IEnumerable<Stored<ImmutableList<IndexInclusion>>> admissions) =>
        IndexConstituent.All(
            byManager
                .Where(records => records.Key != "")
                .Select(records => KeyValuePair.Create(records.Key, ResultsOf(records.Key)!)),
            admissions.SelectMany(blobs.Load),
            blobs
        );

    public ManagerRegister RegisterOf(string code) =>
        byManager[code].Aggregate(new ManagerRegister(), (register, record) => register.After(record.Entry));

    public IEnumerable<EntryRecord> EntriesOf(string code) => byManager[code];

    public ManagerResults? ResultsOf(string code) => byManager[code].LastOrDefault()?.Contribution;
}
