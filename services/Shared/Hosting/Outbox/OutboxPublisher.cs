using JasperFx.Events.Daemon;
using JasperFx.Events.Projections;
using Marten;
using Marten.Subscriptions;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>The stream is the outbox: this publishes each event after it has been committed, at least once.</summary>
internal sealed class OutboxPublisher : SubscriptionBase
{
    /// <summary>Progress is stored under this name. Under another, all history would go to subscribers again.</summary>
    public const string StoredName = "relay";

    private readonly ServiceDefinition service;
    private readonly MessagePublisher publisher;
    private readonly BlobStore blobs;

    public OutboxPublisher(ServiceDefinition service, MessagePublisher publisher, BlobStore blobs)
    {
        (this.service, this.publisher, this.blobs) = (service, publisher, blobs);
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
            foreach (
                var message in new[]
                {
                    service.MessageFor(stored.Data),
                    service.AnnouncementFor(stored.Data, blobs),
                }.OfType<object>()
            )
                await publisher.PublishAsync(message, cancellationToken);
        }
        return NullChangeListener.Instance;
    }
}
