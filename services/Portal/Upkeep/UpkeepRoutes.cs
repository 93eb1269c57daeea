using MassTransit;
using Mpi.Hosting;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

internal static class UpkeepRoutes
{
    private static readonly TimeSpan StatusPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan HistoryPatience = TimeSpan.FromMinutes(25);

    public static void MapUpkeep(this RouteGroupBuilder api)
    {
        api.MapGet("status", StatusAsync);
        api.MapPost("retries", async (Broker broker, CancellationToken token) => new Done(await broker.RetryAsync(token)));

        api.MapGet("services/{role}/audit", async (string role, IBus bus, CancellationToken token) =>
            (await bus.AskAsync<AuditEvents, EventAudit>(Problems.Word<Role>(role), new(), token, HistoryPatience)).ToResult());

        api.MapPost("services/{role}/rebuild", async (string role, IBus bus, CancellationToken token) =>
            (await bus.AskAsync<ResendOutcomes, Done>(Problems.Word<Role>(role), new(Refold: true), token, HistoryPatience)).ToResult());

        api.MapPost("restorations", async (Records records, IBus bus, CancellationToken token) =>
            await bus.ForwardAsync<RestoreReleases, Outstanding>(Role.Publication, new([.. await records.ReleasesAsync(token)]), token));

        api.MapGet("damaged-blobs", (PostgresBlobs blobs, CancellationToken token) => blobs.DamagedAsync(token));
    }

    private static async Task<PlatformStatus> StatusAsync(Records records, Broker broker, IBus bus, CancellationToken token)
    {
        var head = IfAnsweredAsync<ReadHead, JournalHead>(bus, Role.Ingestion, new(), token);
        var roles = Enum.GetValues<Role>();
        var backlogs = await Task.WhenAll(roles.Select(role => IfAnsweredAsync<ReportStatus, Backlog>(bus, role, new(), token)));
        var depths = await DepthsAsync(broker, token);
        return new PlatformStatus(
            [.. roles.Zip(backlogs, (role, backlog) => new ServiceStatus(role, backlog, depths?[role].Waiting, depths?[role].Failed))],
            (await records.BoardAsync(token)).Cut,
            await head,
            (await records.ReleasesAsync(token)).LastOrDefault()?.Id);
    }

    private static async Task<Dictionary<Role, QueueDepth>?> DepthsAsync(Broker broker, CancellationToken token)
    {
        try
        {
            return await broker.DepthsAsync(token);
        }
        catch (BrokerUnreachableException)
        {
            return null;
        }
    }

    private static async Task<TAnswer?> IfAnsweredAsync<TRequest, TAnswer>(IBus bus, Role role, TRequest request, CancellationToken token)
        where TRequest : class, IRequest<TAnswer>
        where TAnswer : class
    {
        try
        {
            return (await bus.AskAsync<TRequest, TAnswer>(role, request, token, StatusPatience)).Value;
        }
        catch (RequestException)
        {
            return null;
        }
    }
}
