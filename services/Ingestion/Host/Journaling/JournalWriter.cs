using Marten;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>The only kind of event in the journal's stream.</summary>
internal sealed record EntryRecorded(JournalEntry Entry);

/// <summary>
/// Remembers the result of a file or request, so that a repeat gets the same result and is not recorded twice.
/// </summary>
internal sealed record IdempotencyRecord(string Id, Recorded Recorded);

/// <summary>
/// The only writer of the journal. An entry is committed in the same transaction as the events of the submission or
/// recalculation that it concerns.
/// </summary>
internal sealed class JournalWriter(
    StreamRepository<Journal> journals,
    StreamRepository<SubmissionState> submissions,
    IDocumentStore store,
    BlobStore blobs,
    TimeProvider clock
)
{
    private const string JournalStream = "journal";

    public Task<Journal> ReadAsync(CancellationToken cancellationToken) =>
        journals.ReadAsync(JournalStream, cancellationToken);

    /// <summary>What was recorded under an idempotency key, or null if nothing was.</summary>
    public async Task<Recorded?> FindRecordedAsync(string idempotencyKey, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return (await session.LoadAsync<IdempotencyRecord>(idempotencyKey, cancellationToken))?.Recorded;
    }

    /// <summary>Checks a command and appends its entries to the journal.</summary>
    /// <param name="idempotencyKey">Identifies the file or request. It must be the same on every retry.</param>
    /// <param name="storeAlso">Stores other documents in the same transaction as the entries.</param>
    public async Task<Result<Recorded>> RecordAsync(
        string idempotencyKey,
        JournalCommand command,
        CancellationToken cancellationToken,
        Action<IDocumentSession, Recorded>? storeAlso = null
    )
    {
        await using var journal = await journals.OpenAsync(JournalStream, cancellationToken);
        if (await journal.Session.LoadAsync<IdempotencyRecord>(idempotencyKey, cancellationToken) is { } earlier)
            return earlier.Recorded;

        await using var submission = command.Input is SubmissionDecision decision
            ? await submissions.OpenAsync(SubmissionState.StreamOf(decision.Submission), cancellationToken)
            : null;
        if (submission?.State.Check((SubmissionDecision)command.Input) is { } refusal)
            return refusal;

        // A decision about a submission belongs to the manager who sent that submission.
        var manager = submission?.State.Arrival?.Manager ?? command.Manager;
        var decided =
            command.Input is EntryAbandoned
                ? await AbandonAsync(journal, command, cancellationToken)
                : journal.State.Decide(command with { Manager = manager }, clock.GetUtcNow(), blobs);
        if (decided.Value is not { } entries)
            return decided.ToRefusal();
        if (entries.IsEmpty)
            return new Recorded([]);

        foreach (var entry in entries)
        {
            journal.Append(new EntryRecorded(entry));
            AppendRelatedEvents(journal.Session, entry);
        }
        var recorded = new Recorded(entries);
        journal.Session.Insert(new IdempotencyRecord(idempotencyKey, recorded));
        storeAlso?.Invoke(journal.Session, recorded);
        await journal.SaveAsync(cancellationToken);
        return recorded;
    }

    private static void AppendRelatedEvents(IDocumentSession session, JournalEntry entry)
    {
        if (entry.Input is FileSent)
        {
            EventHashes.AddHeaders(
                session.Events.StartStream(SubmissionState.StreamOf(entry.Number), new SubmissionArrived(entry))
            );
            session.Store(new SubmissionState { Arrival = entry }.ToSummary());
        }
        if (entry.Input is SubmissionDecision decision)
            EventHashes.AddHeaders(
                session.Events.Append(SubmissionState.StreamOf(decision.Submission), new SubmissionDecided(entry))
            );
        if (RecalculationState.IsStartedBy(entry))
            EventHashes.AddHeaders(
                session.Events.StartStream(RecalculationState.StreamOf(entry.Number), new RecalculationStarted(entry))
            );
    }

    private async Task<Result<ImmutableList<JournalEntry>>> AbandonAsync(
        LoadedStream<Journal> journal,
        JournalCommand command,
        CancellationToken cancellationToken
    )
    {
        var events = await journal.Session.Events.FetchStreamAsync(
            JournalStream,
            version: journal.State.Head,
            token: cancellationToken
        );
        var entries = events.Select(stored => ((EntryRecorded)stored.Data).Entry).ToList();
        var decided = new AbandonmentRules(journal.State, entries).Decide(command, clock.GetUtcNow());

        // A submission whose voiding is abandoned is open to decisions again.
        if (
            decided.Value is [{ Input: EntryAbandoned abandoned } abandonment]
            && entries[(int)abandoned.Entry - 1].Input is SubmissionVoided voided
        )
        {
            var stream = SubmissionState.StreamOf(voided.Submission);
            EventHashes.AddHeaders(journal.Session.Events.Append(stream, new SubmissionDecided(abandonment)));
        }

        return decided;
    }
}
