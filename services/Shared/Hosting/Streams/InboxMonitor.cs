using Marten;
using MassTransit;
using Microsoft.Extensions.Logging;

namespace Mpi.Hosting;

/// <summary>
/// Gets a stage past an entry on which it is stuck. It tries failed entries again when they are due, and asks Ingestion
/// whether an operator has abandoned one.
/// </summary>
internal sealed class InboxMonitor(
    IInbox inbox,
    FailedEntries failedEntries,
    IDocumentStore store,
    IBus bus,
    ILogger<InboxMonitor> logger
) : PollingWorker(TimeSpan.FromSeconds(1), logger)
{
    /// <summary>An entry that hangs or ends the process records no failure, so a long wait counts as being stuck too.</summary>
    private const int PollsBeforeStuck = 10;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private long? oldestWaiting;
    private int pollsWithoutProgress;

    protected override async Task PollAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var oldest = await session
            .Query<InboxMessage>()
            .OrderBy(message => message.Id)
            .Select(message => message.Id)
            .FirstOrDefaultAsync(cancellationToken);
        var isFirstPoll = oldestWaiting is null;
        pollsWithoutProgress = oldest == oldestWaiting ? pollsWithoutProgress + 1 : 0;
        oldestWaiting = oldest;
        if (oldest == 0)
            return;

        var failures = await failedEntries.WithStreamsAsync(cancellationToken);
        if (failures.Count == 0 && !isFirstPoll && pollsWithoutProgress < PollsBeforeStuck)
            return;

        var abandonments = await UpdateAbandonmentsAsync(session, cancellationToken);
        foreach (var (stream, failure) in failures)
        {
            var (entry, manager) = (failure.Details.Entry!.Value, failure.Details.Manager);
            var isAbandoned = abandonments.Exists(known =>
                known.Entry == entry || (known.Covers(entry, manager) && !failure.IsRecent)
            );
            if (failure.IsDue || isAbandoned)
                await inbox.ProcessWaitingAsync(stream, cancellationToken);
        }
    }

    /// <returns>Nothing if Ingestion does not answer, which <c>mpi status</c> reports by itself.</returns>
    private async Task<ImmutableList<Abandonment>> UpdateAbandonmentsAsync(
        IDocumentSession session,
        CancellationToken cancellationToken
    )
    {
        var answer = await bus.TryRequestAsync<ListAbandonments, AbandonmentList>(
            Role.Ingestion,
            new(),
            RequestTimeout,
            cancellationToken
        );
        var abandonments = answer?.Abandonments ?? [];
        session.Store(abandonments.Select(abandonment => new KnownAbandonment(abandonment.Entry, abandonment)));
        await session.SaveChangesAsync(cancellationToken);
        return abandonments;
    }
}
