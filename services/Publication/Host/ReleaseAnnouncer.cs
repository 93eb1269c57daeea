using JasperFx.Events;
using Marten;
using Microsoft.Extensions.Logging;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Publication.Host;

/// <summary>How far delivery to subscribers has got. It is separate from the outbox's progress.</summary>
/// <param name="LastEvent">The sequence number of the last event that has been dealt with.</param>
/// <param name="Refused">The latest release, if a subscriber's queue refused it.</param>
internal sealed record AnnouncementProgress(string Id, long LastEvent, RefusedRelease? Refused = null)
{
    public const string OnlyId = "subscribers";
}

internal sealed record RefusedRelease(ReleaseId Release, DateTimeOffset At);

/// <summary>
/// Publishes each approved release to subscribers, at least once. It runs apart from the outbox, so that nothing a
/// subscriber does can delay the services' own events.
/// </summary>
/// <remarks>
/// If a bound queue is full and refuses a release, RabbitMQ still delivers it to the other queues, and then reports the
/// refusal. Sending it again would only give the others copies, so the refusing subscriber catches up from the feed.
/// </remarks>
internal sealed class ReleaseAnnouncer(
    IDocumentStore store,
    MessagePublisher publisher,
    BrokerManagement management,
    BlobStore blobs,
    ApprovalWakeup wakeup,
    TimeProvider clock,
    NpgsqlDataSource database,
    ILogger<ReleaseAnnouncer> logger
) : LeaderElectedWorker("mpi ReleaseAnnouncer", PollInterval, database, logger)
{
    /// <summary>How soon another replica's approval is found. This replica's own approvals wake it at once.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    private readonly RefusingQueues refusingQueues = new(management, clock);

    /// <summary>The sequence number up to which this replica has searched the events and announced what it found.</summary>
    private long lastSearched;

    protected override Task WaitAsync(TimeSpan delay, CancellationToken cancellationToken) =>
        wakeup.WaitAsync(delay, cancellationToken);

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var progress = await session.LoadAsync<AnnouncementProgress>(AnnouncementProgress.OnlyId, cancellationToken)
            ?? throw new InvalidOperationException("The progress of public delivery is missing. Run `mpi migrate`.");

        var lastStored = await LastStoredAsync(session, cancellationToken);
        var after = Math.Max(progress.LastEvent, lastSearched);
        foreach (var stored in await FindApprovalsAsync(session, after, lastStored, cancellationToken))
        {
            var approval = (ReleaseApproved)stored.Data;
            var wasAccepted = await publisher.PublishToSubscribersAsync(
                PublicRelease.Signed(approval.Release, approval.Signing ?? SigningRecord.Empty, blobs),
                cancellationToken
            );
            progress = progress with
            {
                LastEvent = stored.Sequence,
                Refused = wasAccepted ? null : new RefusedRelease(approval.Release.Id, clock.GetUtcNow()),
            };
            session.Store(progress);
            await session.SaveChangesAsync(cancellationToken);
        }

        lastSearched = lastStored;
        Warnings = await refusingQueues.DescribeAsync(progress.Refused, cancellationToken);
    }

    protected override async Task StandByAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var progress = await session.LoadAsync<AnnouncementProgress>(AnnouncementProgress.OnlyId, cancellationToken);
        Warnings = await refusingQueues.DescribeAsync(progress?.Refused, cancellationToken);
    }

    /// <remarks>The events of one stream commit in the order of their sequence numbers, so none can appear below this.</remarks>
    private static async Task<long> LastStoredAsync(IQuerySession session, CancellationToken cancellationToken)
    {
        var rows = await session.QueryAsync<long>(
            "select coalesce(max(seq_id), 0) from publication.mt_events where stream_id = ?",
            cancellationToken,
            PublicationService.Stream
        );
        return rows[0];
    }

    private static async Task<IReadOnlyList<IEvent>> FindApprovalsAsync(
        IQuerySession session,
        long after,
        long upTo,
        CancellationToken cancellationToken
    )
    {
        if (upTo <= after)
            return [];

        return await session
            .Events.QueryAllRawEvents()
            .Where(stored => stored.Sequence > after && stored.Sequence <= upTo)
            .Where(stored => stored.EventTypeName == PublicationService.ReleaseApprovedName)
            .OrderBy(stored => stored.Sequence)
            .ToListAsync(cancellationToken);
    }
}
