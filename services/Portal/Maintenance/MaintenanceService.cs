using MassTransit;
using Mpi.Hosting;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Portal;

/// <summary>
/// Monitors, audits and repairs the services. All staff may run the checks; only operators may make changes.
/// </summary>
internal sealed class MaintenanceService(ReadModelQueries readModels, Broker broker, PostgresBlobStore blobs, IBus bus)
{
    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(5);

    /// <summary>The timeout for requests that make a service read all of its events.</summary>
    private static readonly TimeSpan FullHistoryTimeout = TimeSpan.FromMinutes(25);

    public async Task<PlatformStatus> StatusAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        var headRequest = TryRequestAsync<ReadHead, JournalHead>(Role.Ingestion, new(), token);
        var roles = Enum.GetValues<Role>();
        var backlogs = await Task.WhenAll(
            roles.Select(role => TryRequestAsync<ReportStatus, Backlog>(role, new(), token))
        );
        var depths = await TryGetQueueDepthsAsync(token);
        var services = roles.Zip(backlogs, (role, backlog) =>
            new ServiceStatus(role, backlog, depths?[role].Waiting, depths?[role].Failed)
        );
        var drafts = await readModels.PendingDraftsAsync(token);
        var head = await headRequest;
        var releases = await readModels.ReleasesAsync(token);
        return new PlatformStatus([.. services], drafts.Cut, head, releases.LastOrDefault()?.Id);
    }

    /// <summary>Puts every failed message back on its queue, and counts them.</summary>
    public async Task<Done> RetryAsync(Caller by, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        return new Done(await broker.RequeueAllFailedAsync(token));
    }

    /// <summary>
    /// Asks a service to rebuild its state from its events and publish its results again. Returns their count.
    /// </summary>
    public Task<Result<Done>> RebuildAsync(Caller by, Role role, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        return bus.SendRequestAsync<ResendOutcomes, Done>(role, new(Refold: true), token, FullHistoryTimeout);
    }

    /// <summary>
    /// Sends Publication the portal's copies of the releases, so that it can restore any it has lost. A rebuild repeats
    /// this until no restoration is pending.
    /// </summary>
    public async Task<Result<PendingRestorations>> RestoreAsync(Caller by, CancellationToken token)
    {
        by.RequireRole(AccessRole.Operator);
        return await bus.SendRequestAsync<RestoreReleases, PendingRestorations>(
            Role.Publication,
            new([.. await readModels.ReleasesAsync(token)]),
            token
        );
    }

    public Task<Result<EventAudit>> AuditAsync(Caller caller, Role role, CancellationToken token)
    {
        caller.RequireStaff();
        return bus.SendRequestAsync<AuditEvents, EventAudit>(role, new(), token, FullHistoryTimeout);
    }

    public Task<List<string>> DamagedBlobsAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        return blobs.FindDamagedAsync(token);
    }

    private async Task<Dictionary<Role, QueueDepth>?> TryGetQueueDepthsAsync(CancellationToken token)
    {
        try
        {
            return await broker.GetQueueDepthsAsync(token);
        }
        catch (BrokerUnreachableException)
        {
            return null;
        }
    }

    /// <returns>Null if the service fails, refuses or does not answer in time.</returns>
    private async Task<TResponse?> TryRequestAsync<TRequest, TResponse>(
        Role role,
        TRequest request,
        CancellationToken token
    )
        where TRequest : class, IRequest<TResponse>
        where TResponse : class
    {
        try
        {
            return (await bus.SendRequestAsync<TRequest, TResponse>(role, request, token, StatusTimeout)).Value;
        }
        catch (RequestException)
        {
            return null;
        }
    }
}
