using Marten;
using MassTransit;
using Microsoft.Extensions.Logging;

namespace Mpi.Hosting;

/// <summary>A request for an upstream service's events that has not been answered yet.</summary>
/// <param name="Id">The upstream service's name.</param>
internal sealed record PendingRefill(string Id, Role Source);

/// <summary>
/// Refills a service whose schema is empty at start-up, by asking the upstream services to send their events again.
/// Each request is stored until it has been answered, so that neither a failure nor a restart loses it.
/// </summary>
internal sealed class RefillRequester(
    ServiceDefinition service,
    IDocumentStore store,
    IBus bus,
    ILogger<RefillRequester> logger
) : PollingWorker(TimeSpan.FromSeconds(1), logger)
{
    private static readonly TimeSpan ResendTimeout = TimeSpan.FromMinutes(25);

    private bool hasCheckedSchema;
    private bool isFinished;

    protected override async Task PollAsync(CancellationToken cancellationToken)
    {
        if (isFinished)
            return;

        await using var session = store.LightweightSession();
        if (!hasCheckedSchema && await service.IsEmptyAsync(session, cancellationToken))
        {
            session.Store(service.UpstreamServices.Select(role => new PendingRefill(Topology.NameOf(role), role)));
            await session.SaveChangesAsync(cancellationToken);
        }

        hasCheckedSchema = true;
        foreach (var refill in await session.Query<PendingRefill>().ToListAsync(cancellationToken))
        {
            await bus.SendRequestAsync<ResendOutcomes, Done>(refill.Source, new(), cancellationToken, ResendTimeout);
            session.Delete(refill);
            await session.SaveChangesAsync(cancellationToken);
        }

        isFinished = true;
    }
}
