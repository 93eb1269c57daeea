using Mpi.Composites.Domain;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Returns.Domain;
using Mpi.Risk.Domain;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Replay;

/// <summary>
/// Runs the six services' domain logic in sequence, in memory, with no database or broker. Offline commands, previews
/// and audits use it.
/// </summary>
internal sealed class InMemoryPipeline(BlobStore blobs)
{
    // Both are keyed by manager code. Platform-wide entries are under the empty string.
    private readonly Dictionary<string, ManagerPipeline> managerPipelines = [];
    private readonly Dictionary<string, List<EntryRecord>> deferredEntries = [];

    public BlobStore Blobs => blobs;

    public Journal Journal { get; private set; } = new();

    public PublicationState Publication { get; private set; } = new();

    public List<IndexConstituent> Constituents =>
        IndexConstituent.All(Publication.Managers, Publication.Admissions.SelectMany(blobs.Load), blobs);

    public Quarter LatestQuarter => Publication.Managers.Values.Max(manager => manager.Filing.LatestQuarter) ?? default;

    /// <summary>The figures as they would be with every draft approved.</summary>
    public Figures ProjectedFigures =>
        (Publication.Board.Drafts.LastOrDefault()?.Figures ?? Publication.Published?.Figures) is { } stored
            ? blobs.Load(stored)
            : new([]);

    /// <summary>
    /// Continues from a running platform's stored results. A manager's files are replayed only if the manager gets a
    /// new entry.
    /// </summary>
    public static InMemoryPipeline Resume(Archive archive, PendingDrafts pendingDrafts, BlobStore blobs)
    {
        var pipeline = new InMemoryPipeline(blobs);
        foreach (var record in archive.Journal)
        {
            var entry = record.Entry;
            pipeline.Journal = pipeline.Journal.Evolve(entry);
            pipeline.Publication = pipeline.Publication.Evolve(
                new DraftsPrepared(entry, record.Contribution!, pendingDrafts, record.Restates)
            );
            foreach (var release in archive.Releases.Where(release => release.Cut == entry.Number))
                pipeline.Publication = pipeline.Publication.Evolve(new ReleaseApproved(release, pendingDrafts));

            pipeline.deferredEntries.TryAdd(entry.Manager ?? "", []);
            pipeline.deferredEntries[entry.Manager ?? ""].Add(record);
        }

        return pipeline;
    }

    public ValidationContext ValidationContextOf(string manager) =>
        PipelineOf(Journal.FindManager(manager)?.Register.Code ?? manager).Validation.Background;

    /// <summary>Records a command in the journal and processes its entries.</summary>
    /// <exception cref="RefusedException">The journal refuses the command.</exception>
    public List<EntryRecord> Record(JournalCommand command, DateTimeOffset now) =>
        CreateEntries([command], now).ConvertAll(entry => Process(entry, []));

    /// <summary>Checks that a decision would have an effect, as Ingestion does before it records one.</summary>
    public Refusal? CheckPreconditions(JournalCommand command, DateTimeOffset now)
    {
        var register = Journal.FindManager(command.Manager)?.Register;
        var preconditions = new DecisionPreconditions(register, Publication.ResultsFor(register?.Code, blobs), blobs);
        return preconditions.Check(command.Input, Month.Of(BusinessDays.LondonDate(now)));
    }

    /// <summary>Returns the entries that would record the commands, in order, without changing any state.</summary>
    /// <inheritdoc cref="Record" path="/exception"/>
    public List<JournalEntry> CreateEntries(IEnumerable<JournalCommand> commands, DateTimeOffset now)
    {
        var journal = Journal;
        var all = new List<JournalEntry>();
        foreach (var command in commands)
        {
            var (entries, refusal) = journal.Decide(command, now, blobs);
            all.AddRange(entries ?? throw new RefusedException(refusal!));
            journal = entries.Aggregate(journal, (before, entry) => before.Evolve(entry));
        }

        return all;
    }

    /// <summary>
    /// Processes many entries, with managers in parallel. Drafts are prepared only once, after the last entry, so that
    /// entry is given as the cause of any changed figure. An entry that a later one in the batch abandons is passed over.
    /// </summary>
    /// <param name="records">
    /// The entries in order. In a replay, each has the validation results that it got originally.
    /// </param>
    public EntryRecord[] ProcessBatch(EntryRecord[] records, Action<JournalEntry> progress)
    {
        if (records.Length == 0)
            return [];

        var abandonments = AbandonmentsIn(records);
        var processed = new EntryRecord[records.Length];
        var classified = new MandatesClassified[records.Length];
        var managers = Enumerable
            .Range(0, records.Length)
            .GroupBy(index => PipelineOf(records[index].Entry.Manager ?? ""))
            .ToList();
        ParallelRunner.Run(
            managers,
            indices => indices.Sum(index => (records[index].Entry.Input as FileSent)?.Length ?? 0),
            indices =>
            {
                foreach (var index in indices)
                {
                    var entry = records[index].Entry;
                    progress(entry);
                    (var validations, classified[index]) = indices.Key.Take(
                        entry,
                        records[index].Verdicts ?? [],
                        Abandonment.Covering(entry, abandonments),
                        blobs
                    );
                    processed[index] = new EntryRecord(entry, validations, classified[index].Contribution);
                }

                return indices.Key;
            }
        );

        Journal = records.Aggregate(Journal, (journal, record) => journal.Evolve(record.Entry));
        Publication = Publication.EvolveAll(classified, blobs);
        return processed;
    }

    /// <summary>Passes one entry through every service.</summary>
    /// <param name="precedents">In a replay, the validation results that the entry got originally.</param>
    public EntryRecord Process(JournalEntry entry, ImmutableList<FileValidationResult> precedents)
    {
        var (validations, classified) = PipelineOf(entry.Manager ?? "")
            .Take(entry, precedents, abandonment: null, blobs);
        var drafted = Publication.Decide(classified, blobs);
        Journal = Journal.Evolve(entry);
        Publication = Publication.Evolve(drafted);
        return new EntryRecord(entry, validations, drafted.Contribution, drafted.Restates);
    }

    public Release Publish(Draft draft, string by, DateTimeOffset at)
    {
        var release = Approval.CreateRelease(Publication, draft, by, at, Engine.Version);
        ApplyRelease(release);
        return release;
    }

    public void ApplyRelease(Release release) =>
        Publication = Publication.Evolve(Approval.CreateApprovalEvent(Publication, release, blobs));

    private static List<Abandonment> AbandonmentsIn(IEnumerable<EntryRecord> records) =>
        [.. records.Select(record => Abandonment.Of(record.Entry)).OfType<Abandonment>()];

    /// <summary>
    /// Returns a manager's state. On first use, replays any entries that <see cref="Resume"/> deferred.
    /// </summary>
    private ManagerPipeline PipelineOf(string manager)
    {
        if (!managerPipelines.TryGetValue(manager, out var managerPipeline))
        {
            managerPipelines[manager] = managerPipeline = new ManagerPipeline();
            var deferred = deferredEntries.GetValueOrDefault(manager, []);
            var abandonments = AbandonmentsIn(deferred);
            foreach (var (entry, validations, _, _) in deferred)
                managerPipeline.Take(entry, validations!, Abandonment.Covering(entry, abandonments), blobs);
        }

        return managerPipeline;
    }

    /// <summary>One manager's state in the four services that process each manager separately.</summary>
    private sealed class ManagerPipeline
    {
        private ReturnsState returns = new();
        private CompositesState composites = new();
        private RiskState risk = new();

        public ValidationState Validation { get; private set; } = new();

        public (ImmutableList<FileValidationResult>, MandatesClassified) Take(
            JournalEntry entry,
            ImmutableList<FileValidationResult> precedents,
            Abandonment? abandonment,
            BlobStore blobs
        )
        {
            var received = new DecisionRecorded(entry) { EarlierRefusals = precedents };
            var validated = Validation.DecideOrPassOver(received, abandonment, blobs);
            var merged = returns.DecideOrPassOver(validated.ToMessage(), abandonment, blobs);
            var averaged = composites.DecideOrPassOver(merged, abandonment, blobs);
            var classified = risk.DecideOrPassOver(averaged, abandonment, blobs);

            Validation = Validation.Evolve(validated);
            returns = returns.Evolve(merged);
            composites = composites.Evolve(averaged);
            risk = risk.Evolve(classified);
            return (validated.Result.Verdicts, classified);
        }
    }
}
