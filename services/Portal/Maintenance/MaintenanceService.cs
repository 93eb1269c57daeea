using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Monitors, audits and repairs the services. All staff may run the checks; only operators may make changes.
/// </summary>
internal sealed class MaintenanceService(ReadModelQueries readModels, Broker broker, PostgresBlobStore blobs, IBus bus)
{
    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(5);

    /// <summary>The timeout for requests that make a service read all of its events.</summary>
    private static readonly TimeSpan FullHistoryTimeout = TimeSpan.FromMinutes(25);

    /// <summary>Asks the database, the broker and every service at once, so that no outage delays the answer much.</summary>
    /// <exception cref="ProblemException">PostgreSQL does not answer.</exception>
    public async Task<PlatformStatus> StatusAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        var roles = Enum.GetValues<Role>();
        var backlogRequests = Task.WhenAll(
            roles.Select(role => bus.TryRequestAsync<ReportStatus, Backlog>(role, new(), StatusTimeout, token))
        );
        var headRequest = bus.TryRequestAsync<ReadHead, JournalHead>(Role.Ingestion, new(), StatusTimeout, token);
        var depthsRequest = TryGetQueueDepthsAsync(token);

        // The cut is read after the head, so that an idle platform never seems to be behind.
        var releases = await WithinTimeoutAsync(readModels.ReleasesAsync(token), StatusTimeout);
        var (backlogs, head, depths) = (await backlogRequests, await headRequest, await depthsRequest);
        var drafts = await WithinTimeoutAsync(readModels.PendingDraftsAsync(token), StatusTimeout / 2);

        var services = roles.Zip(backlogs, (role, backlog) =>
            new ServiceStatus(
                role,
                backlog,
                depths?[role].Waiting,
                depths?[role].Failed + (backlog?.FailedEntries?.Count ?? 0)
            )
        );
        return new PlatformStatus([.. services], drafts.Cut, head, releases.LastOrDefault()?.Id);
    }

    /// <remarks>If Ingestion does not answer, the portal's own copy of the journal is used.</remarks>
    public async Task<DraftProgress> ProgressAsync(Caller caller, CancellationToken token)
    {
        caller.RequireStaff();
        var head = await bus.TryRequestAsync<ReadHead, JournalHead>(Role.Ingestion, new(), StatusTimeout / 2, token);
        var lastEntry = head?.Number ?? await readModels.LastEntryAsync(token);
        return new DraftProgress(lastEntry, (await readModels.PendingDraftsAsync(token)).Cut);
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

    private static async Task<T> WithinTimeoutAsync<T>(Task<T> query, TimeSpan timeout)
    {
        try
        {
            return await query.WaitAsync(timeout);
        }
        catch (TimeoutException)
        {
            throw new ProblemException(StatusCodes.Status503ServiceUnavailable, Problems.DatabaseIsDown);
        }
    }

    /// <returns>Null if the broker does not answer in time.</returns>
    private async Task<Dictionary<Role, QueueDepth>?> TryGetQueueDepthsAsync(CancellationToken token)
    {
        try
        {
            return await broker.GetQueueDepthsAsync(token).WaitAsync(StatusTimeout, token);
        }
        catch (Exception e) when (e is TimeoutException || (Broker.IsUnavailable(e) && !token.IsCancellationRequested))
        {
            return null;
        }
    }
}
