using MassTransit;
using Mpi.Hosting;
using Mpi.Replay;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

/// <summary>Looks after the services. Staff may look, and operators may act.</summary>
internal sealed class MaintenanceService(ReadModelQueries records, Broker broker, PostgresBlobStore blobs, IBus bus)
{
    private static readonly TimeSpan StatusPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan HistoryPatience = TimeSpan.FromMinutes(25);

    public async Task<PlatformStatus> StatusAsync(Caller caller, CancellationToken token)
    {
        caller.MustBeStaff();
        var head = IfAnsweredAsync<ReadHead, JournalHead>(Role.Ingestion, new(), token);
        var roles = Enum.GetValues<Role>();
        var backlogs = await Task.WhenAll(
            roles.Select(role => IfAnsweredAsync<ReportStatus, Backlog>(role, new(), token))
        );
        var depths = await DepthsAsync(token);
        return new PlatformStatus(
            [
                .. roles.Zip(backlogs, (role, backlog) =>
                    new ServiceStatus(role, backlog, depths?[role].Waiting, depths?[role].Failed)
                ),
            ],
            (await records.BoardAsync(token)).Cut,
            await head,
            (await records.ReleasesAsync(token)).LastOrDefault()?.Id
        );
    }

    /// <summary>Puts every failed message back on its queue, and counts them.</summary>
    public async Task<Done> RetryAsync(Caller by, CancellationToken token)
    {
        by.MustBe(AccessRole.Operator);
        return new Done(await broker.RetryAsync(token));
    }

    /// <summary>Has a service fold its streams again and resend its outcomes, and counts them.</summary>
    public Task<Result<Done>> RebuildAsync(Caller by, Role role, CancellationToken token)
    {
        by.MustBe(AccessRole.Operator);
        return bus.AskAsync<ResendOutcomes, Done>(role, new(Refold: true), token, HistoryPatience);
    }

    /// <summary>Offers publication the portal's copies of the releases. A rebuild repeats this until none is outstanding.</summary>
    public async Task<Result<PendingRestorations>> RestoreAsync(Caller by, CancellationToken token)
    {
        by.MustBe(AccessRole.Operator);
        return await bus.AskAsync<RestoreReleases, PendingRestorations>(
            Role.Publication,
            new([.. await records.ReleasesAsync(token)]),
            token
        );
    }

    public Task<Result<EventAudit>> AuditAsync(Caller caller, Role role, CancellationToken token)
    {
        caller.MustBeStaff();
        return bus.AskAsync<AuditEvents, EventAudit>(role, new(), token, HistoryPatience);
    }

    public Task<List<string>> DamagedBlobsAsync(Caller caller, CancellationToken token)
    {
        caller.MustBeStaff();
        return blobs.DamagedAsync(token);
    }

    private async Task<Dictionary<Role, QueueDepth>?> DepthsAsync(CancellationToken token)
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

    private async Task<TAnswer?> IfAnsweredAsync<TRequest, TAnswer>(
        Role role,
        TRequest request,
        CancellationToken token
    )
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
