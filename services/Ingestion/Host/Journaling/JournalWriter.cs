using Marten;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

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
    TimeProvider clock
)
{
    private const string JournalStream = "journal";

    public Task<Journal> ReadAsync(CancellationToken cancellationToken) =>
        journals.ReadAsync(JournalStream, cancellationToken);

    /// <summary>Checks a command and appends its entries to the journal.</summary>
    /// <param name="idempotencyKey">Identifies the file or request. It must be the same on every retry.</param>
    /// <param name="storeAlso">Stores other documents in the same transaction as the entries.</param>
    public async Task<Result<Recorded>> RecordAsync(
        string idempotencyKey,
        JournalCommand command,
        CancellationToken cancellationToken,
        Action<IDocumentSession>? storeAlso = null
    )
    {
        await using var journal = await journals.OpenAsync(JournalStream, cancellationToken);
        if (await journal.Session.LoadAsync<IdempotencyRecord>(idempotencyKey, cancellationToken) is { } earlier)
            return earlier.Recorded;

        await using var submission = command.Input is SubmissionDecision decision
            ? await submissions.OpenAsync(SubmissionState.StreamOf(decision.Submission), cancellationToken)
            : null;
        if (submission?.State.Check((SubmissionDecision)command.Input) is { } fault)
            return new Refusal(fault);

        // A decision about a submission belongs to the manager who sent that submission.
        var manager = submission?.State.Arrival?.Manager ?? command.Manager;
        var (entries, refusal) = journal.State.Decide(command with { Manager = manager }, clock.GetUtcNow());
        if (entries is null)
            return new Refusal(refusal!);
        if (entries.IsEmpty)
            return new Recorded([]);

        foreach (var entry in entries)
        {
            journal.Append(new EntryRecorded(entry));
            AppendRelatedEvents(journal.Session, entry);
        }
        journal.Session.Insert(new IdempotencyRecord(idempotencyKey, new Recorded(entries)));
        storeAlso?.Invoke(journal.Session);
        await journal.SaveAsync(cancellationToken);
        return new Recorded(entries);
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
}
