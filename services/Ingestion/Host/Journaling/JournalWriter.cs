using Marten;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

internal sealed record EntryRecorded(JournalEntry Entry);

/// <summary>Proof that something has been entered, so that a file or request that comes twice is entered once.</summary>
internal sealed record IdempotencyRecord(string Id, Recorded Recorded);

/// <summary>
/// The only writer of the journal. An entry commits with the streams of the submission or recalculation that it concerns.
/// </summary>
internal sealed class JournalWriter(
    StreamRepository<Journal> journals,
    StreamRepository<SubmissionState> submissions,
    TimeProvider clock
)
{
    private const string Stream = "journal";

    public Task<Journal> ReadAsync(CancellationToken cancellationToken) =>
        journals.ReadAsync(Stream, cancellationToken);

    /// <param name="delivery">Identifies the file or request, the same each time that it comes.</param>
    /// <param name="alongside">Stores what must commit with the entry.</param>
    public async Task<Result<Recorded>> RecordAsync(
        string delivery,
        JournalCommand proposal,
        CancellationToken cancellationToken,
        Action<IDocumentSession>? alongside = null
    )
    {
        await using var journal = await journals.OpenAsync(Stream, cancellationToken);
        if (await journal.Session.LoadAsync<IdempotencyRecord>(delivery, cancellationToken) is { } before)
            return before.Recorded;

        await using var submission = proposal.Input is SubmissionDecision decision
            ? await submissions.OpenAsync(SubmissionState.StreamOf(decision.Submission), cancellationToken)
            : null;
        if (submission?.State.Fault((SubmissionDecision)proposal.Input) is { } fault)
            return new Refusal(fault);

        var (entries, refusal) = journal.State.Decide(
            proposal with
            {
                Manager = submission?.State.Arrival?.Manager ?? proposal.Manager,
            },
            clock.GetUtcNow()
        );
        if (entries is null)
            return new Refusal(refusal!);
        if (entries.IsEmpty)
            return new Recorded([]);

        foreach (var entry in entries)
        {
            journal.Append(new EntryRecorded(entry));
            Follow(journal.Session, entry);
        }
        journal.Session.Insert(new IdempotencyRecord(delivery, new Recorded(entries)));
        alongside?.Invoke(journal.Session);
        await journal.SaveAsync(cancellationToken);
        return new Recorded(entries);
    }

    private static void Follow(IDocumentSession session, JournalEntry entry)
    {
        if (entry.Input is FileSent)
        {
            EventHashes.Affix(
                session.Events.StartStream(SubmissionState.StreamOf(entry.Number), new SubmissionArrived(entry))
            );
            session.Store(new SubmissionState { Arrival = entry }.Filed());
        }
        if (entry.Input is SubmissionDecision decision)
            EventHashes.Affix(
                session.Events.Append(SubmissionState.StreamOf(decision.Submission), new SubmissionDecided(entry))
            );
        if (RecalculationState.IsStartedBy(entry))
            EventHashes.Affix(
                session.Events.StartStream(RecalculationState.StreamOf(entry.Number), new RecalculationStarted(entry))
            );
    }
}
