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
    NpgsqlDataSource database,
    ILogger<ReleaseAnnouncer> logger
) : LeaderElectedWorker("mpi ReleaseAnnouncer", TimeSpan.FromMilliseconds(250), database, logger)
{
    private readonly RefusingQueues refusingQueues = new(management);

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var progress = await session.LoadAsync<AnnouncementProgress>(AnnouncementProgress.OnlyId, cancellationToken)
            ?? throw new InvalidOperationException("The progress of public delivery is missing. Run `mpi migrate`.");

        // The service has one stream, so its events commit in the order of their sequence numbers.
        var lastEvent = progress.LastEvent;
        var approvals = await session
            .Events.QueryAllRawEvents()
            .Where(stored => stored.Sequence > lastEvent && stored.EventTypeName == "release-approved")
            .OrderBy(stored => stored.Sequence)
            .ToListAsync(cancellationToken);

        foreach (var approval in approvals)
        {
            var release = ((ReleaseApproved)approval.Data).Release;
            var wasAccepted = await publisher.PublishToSubscribersAsync(
                PublicRelease.Of(release, blobs),
                cancellationToken
            );
            progress = progress with
            {
                LastEvent = approval.Sequence,
                Refused = wasAccepted ? null : new RefusedRelease(release.Id, DateTimeOffset.UtcNow),
            };
            session.Store(progress);
            await session.SaveChangesAsync(cancellationToken);
        }

        Warnings = await refusingQueues.DescribeAsync(progress.Refused, cancellationToken);
    }

    protected override async Task StandByAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var progress = await session.LoadAsync<AnnouncementProgress>(AnnouncementProgress.OnlyId, cancellationToken);
        Warnings = await refusingQueues.DescribeAsync(progress?.Refused, cancellationToken);
    }
}
