using Mpi.History;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Every manager's figures as they stood at one entry of the journal: that of a release, or of the drafts.</summary>
/// <param name="entries">The journal up to that entry, all of it drafted.</param>
/// <param name="releases">Those published by then.</param>
internal sealed class ResultsAsOf(List<EntryRecord> entries, IEnumerable<Release> releases, BlobStore blobs)
{
    private readonly ILookup<string, EntryRecord> byManager = entries.ToLookup(record => record.Entry.Manager ?? "");

    public JournalEntry Last => entries[^1].Entry;

    public IEnumerable<ManagerRegister> Registers =>
        byManager.Where(own => own.Key != "").Select(own => RegisterOf(own.Key));

    public List<IndexConstituent> Peers =>
        field ??= IndexConstituent.All(
            byManager.Where(own => own.Key != "").Select(own => KeyValuePair.Create(own.Key, ContributionOf(own.Key)!)),
            releases.SelectMany(release => blobs.Load(release.Admissions)),
            blobs
        );

    public MethodologySchedule Methodology =>
        byManager[""].Aggregate(MethodologySchedule.Original, (known, record) => known.After(record.Entry.Input));

    /// <summary>Whether any of it comes from the demo's managers, which whatever shows it must say.</summary>
    public bool HasInventedData => entries.Exists(record => record.Entry.Input is ManagerRegistered { Invented: true });

    public ManagerRegister RegisterOf(string code) =>
        byManager[code].Aggregate(new ManagerRegister(), (register, record) => register.After(record.Entry));

    public IEnumerable<EntryRecord> EntriesOf(string code) => byManager[code];

    public ManagerResults? ContributionOf(string code) => byManager[code].LastOrDefault()?.Contribution;
}
