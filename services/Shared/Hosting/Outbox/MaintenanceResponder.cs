using Marten;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>
/// Handles the maintenance requests that every service supports: report its backlog, retry its failed entries, audit its
/// stored events, and publish its events again.
/// </summary>
internal sealed class MaintenanceResponder(
    ServiceDefinition service,
    IDocumentStore store,
    NpgsqlDataSource database,
    OutboxProgress progress,
    MessagePublisher publisher,
    IEnumerable<IHostedService> workers,
    FailedEntries failedEntries
) : IConsumer<ReportStatus>, IConsumer<RetryFailedEntries>, IConsumer<AuditEvents>, IConsumer<ResendOutcomes>
{
    private const int PageSize = 200;

    public async Task Consume(ConsumeContext<ReportStatus> context)
    {
        await using var session = store.QuerySession();
        var outbox = await progress.ReadAsync(context.CancellationToken);
        if (outbox.SchemaWasRecreated)
        {
            await context.RespondWithResultAsync<Backlog>(new Refusal("The service is about to restart."));
            return;
        }

        var inboxCount = await session.Query<InboxMessage>().CountAsync(context.CancellationToken);
        var failures = workers.OfType<PollingWorker>().SelectMany(worker => worker.Failures);
        var notices = workers
            .OfType<PollingWorker>()
            .Select(worker => worker.Notice)
            .OfType<string>()
            .ToImmutableList();
        var failed = inboxCount == 0 ? [] : await failedEntries.ListAsync(context.CancellationToken);
        await context.RespondWithResultAsync<Backlog>(
            new Backlog(outbox.Unpublished, inboxCount, [.. failures])
            {
                FailedEntries = failed.IsEmpty ? null : failed,
                Notices = notices.IsEmpty ? null : notices,
            }
        );
    }

    public async Task Consume(ConsumeContext<RetryFailedEntries> context) =>
        await context.RespondWithResultAsync<Done>(
            new Done(await failedEntries.RetrySoonAsync(context.Message.Id, context.CancellationToken))
        );

    public async Task Consume(ConsumeContext<AuditEvents> context) =>
        await context.RespondWithResultAsync<EventAudit>(
            await EventHashes.AuditAsync(database, service, context.CancellationToken)
        );

    public async Task Consume(ConsumeContext<ResendOutcomes> context)
    {
        await using var session = store.LightweightSession();
        if (context.Message.Refold)
        {
            // A stream that has no snapshot is replayed from its first event when it is next loaded.
            session.DeleteWhere<Snapshot>(_ => true);
            await session.SaveChangesAsync(context.CancellationToken);
        }

        var sent = await RepublishAllAsync(session, context.CancellationToken);

        // Version 1.0.0 sent this message without waiting for a response.
        if (context.ResponseAddress is not null)
            await context.RespondWithResultAsync<Done>(new Done(sent));
    }

    private async Task<int> RepublishAllAsync(IQuerySession session, CancellationToken cancellationToken)
    {
        var messageFor = await service.PrepareResendAsync(session, cancellationToken);
        var sent = 0;
        var lastSequence = 0L;
        while (true)
        {
            var page = await session
                .Events.QueryAllRawEvents()
                .Where(stored => stored.Sequence > lastSequence)
                .OrderBy(stored => stored.Sequence)
                .Take(PageSize)
                .ToListAsync(cancellationToken);
            if (page.Count == 0)
                return sent;

            foreach (var stored in page.WithoutTombstones())
            {
                if (messageFor(stored.Data) is not { } message)
                    continue;

                await publisher.PublishAsync(message, cancellationToken);
                sent++;
            }

            lastSequence = page[^1].Sequence;
        }
    }
}
