using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Returns.Domain;
using Mpi.Risk.Domain;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Replay;

/// <summary>The six services' decisions, one after another in memory. It is what runs where there is no server.</summary>
internal sealed class InMemoryPipeline(BlobStore blobs)
{
    private readonly Dictionary<string, Lanes> lanes = [];
    private readonly Dictionary<string, List<EntryRecord>> skipped = [];

    public BlobStore Blobs => blobs;

    public Journal Journal { get; private set; } = new();

    public PublicationState Publication { get; private set; } = new();

    public List<IndexConstituent> Peers =>
        IndexConstituent.All(Publication.Managers, Publication.Admissions.SelectMany(blobs.Load), blobs);

    public Quarter LatestQuarter => Publication.Managers.Values.Max(manager => manager.Filing.LatestQuarter) ?? default;

    /// <summary>The figures as they would be with every draft approved.</summary>
    public Figures Outlook =>
        (Publication.Board.Drafts.LastOrDefault()?.Figures ?? Publication.Published?.Figures) is { } stored
            ? blobs.Load(stored)
            : new([]);

    /// <summary>Takes up where a platform stands, from its results. A manager's files are read only if it gets a new entry.</summary>
    public static InMemoryPipeline Resume(Archive archive, PendingDrafts board, BlobStore blobs)
    {
        var chain = new InMemoryPipeline(blobs);
        foreach (var record in archive.Journal)
        {
            var entry = record.Entry;
            chain.Journal = chain.Journal.After(entry);
            chain.Publication = archive
                .Releases.Where(release => release.Cut == entry.Number)
                .Aggregate(
                    chain.Publication.Evolve(new DraftsPrepared(entry, record.Contribution!, board, record.Restates)),
                    (state, release) => state.Evolve(new ReleaseApproved(release, board))
                );
            chain.skipped.TryAdd(entry.Manager ?? "", []);
            chain.skipped[entry.Manager ?? ""].Add(record);
        }

        return chain;
    }

    public ValidationContext BackgroundOf(string manager) =>
        LanesOf(Journal.AccountOf(manager)?.Register.Code ?? manager).Validation.Background;

    /// <exception cref="RefusedException">The journal would refuse it.</exception>
    public List<EntryRecord> Record(JournalCommand proposal, DateTimeOffset now) =>
        Enter([proposal], now).ConvertAll(entry => Take(entry, []));

    /// <summary>The entries that would record the proposals, one after another.</summary>
    /// <inheritdoc cref="Record" path="/exception"/>
    public List<JournalEntry> Enter(IEnumerable<JournalCommand> proposals, DateTimeOffset now)
    {
        var (journal, all) = (Journal, new List<JournalEntry>());
        foreach (var proposal in proposals)
        {
            var (entries, refusal) = journal.Decide(proposal, now);
            all.AddRange(entries ?? throw new RefusedException(refusal!));
            journal = entries.Aggregate(journal, (before, entry) => before.After(entry));
        }

        return all;
    }

    /// <summary>Takes the managers side by side, and drafts only after the last entry, which is given as the cause of any change.</summary>
    /// <param name="records">Entries in order, each with the verdicts that it got at the time if this is a replay.</param>
    public EntryRecord[] TakeTogether(EntryRecord[] records, Action<JournalEntry> progress)
    {
        if (records.Length == 0)
            return [];

        var (taken, classified) = (new EntryRecord[records.Length], new MandatesClassified[records.Length]);
        var managers = Enumerable
            .Range(0, records.Length)
            .GroupBy(index => LanesOf(records[index].Entry.Manager ?? ""))
            .ToList();
        ParallelRunner.Do(
            managers,
            indices => indices.Sum(index => (records[index].Entry.Input as FileSent)?.Length ?? 0),
            indices =>
            {
                foreach (var index in indices)
                {
                    var entry = records[index].Entry;
                    progress(entry);
                    (var verdicts, classified[index]) = indices.Key.Take(entry, records[index].Verdicts ?? [], blobs);
                    taken[index] = new EntryRecord(entry, verdicts, classified[index].Contribution);
                }

                return indices.Key;
            }
        );

        Journal = records.Aggregate(Journal, (journal, record) => journal.After(record.Entry));
        Publication = Publication.AfterAll(classified, blobs);
        return taken;
    }

    /// <inheritdoc cref="ValidationState.Decide(JournalEntry, BlobStore, ImmutableList{FileValidationResult})" path="/param"/>
    public EntryRecord Take(JournalEntry entry, ImmutableList<FileValidationResult> precedents)
    {
        var (verdicts, classified) = LanesOf(entry.Manager ?? "").Take(entry, precedents, blobs);
        var drafted = Publication.Decide(classified, blobs);
        (Journal, Publication) = (Journal.After(entry), Publication.Evolve(drafted));
        return new EntryRecord(entry, verdicts, drafted.Contribution, drafted.Restates);
    }

    public Release Publish(Draft draft, string by, DateTimeOffset at)
    {
        var release = Approval.Seal(Publication, draft, by, at, Engine.Version);
        Enact(release);
        return release;
    }

    public void Enact(Release release) => Publication = Publication.Evolve(Approval.Enact(Publication, release, blobs));

    private Lanes LanesOf(string manager)
    {
        if (!lanes.TryGetValue(manager, out var known))
        {
            lanes[manager] = known = new Lanes();
            skipped.GetValueOrDefault(manager)?.ForEach(record => known.Take(record.Entry, record.Verdicts!, blobs));
        }

        return known;
    }

    private sealed class Lanes
    {
        private ReturnsState returns = new();
        private CompositesState composites = new();
        private RiskState risk = new();

        public ValidationState Validation { get; private set; } = new();

        public (ImmutableList<FileValidationResult>, MandatesClassified) Take(
            JournalEntry entry,
            ImmutableList<FileValidationResult> precedents,
            BlobStore blobs
        )
        {
            var validated = Validation.Decide(entry, blobs, precedents);
            var merged = returns.Decide(validated.ToMessage(), blobs);
            var averaged = composites.Decide(merged, blobs);
            var classified = risk.Decide(averaged, blobs);
            (Validation, returns, composites, risk) = (
                Validation.Evolve(validated),
                returns.Evolve(merged),
                composites.Evolve(averaged),
                risk.Evolve(classified)
            );
            return (validated.Result.Verdicts, classified);
        }
    }
}
