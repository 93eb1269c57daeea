using JasperFx.Events.Daemon;
using JasperFx.Events.Projections;
using Marten;
using Marten.Subscriptions;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>
/// A Marten subscription that publishes each committed event to the bus, at least once. The event store is therefore
/// the transactional outbox. Metrics, traces and logs call this the "relay".
/// </summary>
internal sealed class OutboxPublisher : SubscriptionBase
{
    /// <summary>
    /// Marten stores the subscription's progress under this name. Changing it would send every past release to
    /// subscribers again.
    /// </summary>
    public const string StoredName = "relay";

    private readonly ServiceDefinition service;
    private readonly MessagePublisher publisher;
    private readonly BlobStore blobs;

    public OutboxPublisher(ServiceDefinition service, MessagePublisher publisher, BlobStore blobs)
    {
        this.service = service;
        this.publisher = publisher;
        this.blobs = blobs;
        Name = StoredName;
    }

    public override async Task<IChangeListener> ProcessEventsAsync(
        EventRange page,
        ISubscriptionController controller,
        IDocumentOperations operations,
        CancellationToken cancellationToken
    )
    {
        foreach (var stored in page.Events.WithoutTombstones())
        {
            using var activity = Telemetry.Resume(
                $"{service.Name} relay",
                stored.GetHeader(EventHashes.TraceHeader)?.ToString()
            );
            var messageForServices = service.MessageFor(stored.Data);
            var messageForSubscribers = service.SubscriberMessageFor(stored.Data, blobs);
            if (messageForServices is not null)
                await publisher.PublishAsync(messageForServices, cancellationToken);
            if (messageForSubscribers is not null)
                await publisher.PublishAsync(messageForSubscribers, cancellationToken);
        }
        return NullChangeListener.Instance;
    }
}
