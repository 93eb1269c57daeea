using Marten;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Npgsql;

namespace Mpi.Hosting;

/// <summary>The requests that every service answers.</summary>
internal sealed class MaintenanceResponder(
    ServiceDefinition service,
    IDocumentStore store,
    NpgsqlDataSource database,
    OutboxProgress progress,
    MessagePublisher publisher,
    IEnumerable<IHostedService> workers
) : IConsumer<ReportStatus>, IConsumer<AuditEvents>, IConsumer<ResendOutcomes>
{
    private const int PageSize = 200;

    public async Task Consume(ConsumeContext<ReportStatus> context)
    {
        await using var session = store.QuerySession();
        var relay = await progress.ReadAsync(context.CancellationToken);
        await context.AnswerAsync<Backlog>(
            relay.Replaced
                ? new Refusal("The service is about to start afresh.")
                : new Backlog(
                    relay.Unrelayed,
                    await session.Query<InboxMessage>().CountAsync(context.CancellationToken),
                    [.. workers.OfType<PollingWorker>().SelectMany(poller => poller.Troubles)]
                )
        );
    }

    public async Task Consume(ConsumeContext<AuditEvents> context) =>
        await context.AnswerAsync<EventAudit>(
            await EventHashes.AuditAsync(database, service, context.CancellationToken)
        );

    public async Task Consume(ConsumeContext<ResendOutcomes> context)
    {
        await using var session = store.LightweightSession();
        if (context.Message.Refold)
        {
            // A stream without a snapshot is folded from its first event when it is next opened.
            session.DeleteWhere<Snapshot>(_ => true);
            await session.SaveChangesAsync(context.CancellationToken);
        }

        var (sent, after) = (0, 0L);
        while (
            await session
                .Events.QueryAllRawEvents()
                .Where(stored => stored.Sequence > after)
                .OrderBy(stored => stored.Sequence)
                .Take(PageSize)
                .ToListAsync(context.CancellationToken)
                is [_, ..] page
        )
        {
            foreach (
                var message in page.WithoutTombstones()
                    .Select(stored => service.MessageFor(stored.Data))
                    .OfType<object>()
            )
            {
                await publisher.PublishAsync(message, context.CancellationToken);
                sent++;
            }
            after = page[^1].Sequence;
        }

        if (context.ResponseAddress is not null)
            await context.AnswerAsync<Done>(new Done(sent));
    }
}
