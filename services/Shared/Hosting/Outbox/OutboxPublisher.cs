using JasperFx.Events.Daemon;
using JasperFx.Events.Projections;
using Marten;
using Marten.Subscriptions;

namespace Mpi.Hosting;

/// <summary>
/// A Marten subscription that publishes each committed event to the bus, at least once. The event store is therefore
/// the transactional outbox. Metrics, traces and logs call this the "relay".
/// </summary>
internal sealed class OutboxPublisher : SubscriptionBase
{
    /// <summary>
    /// Marten stores the subscription's progress under this name. Changing it would publish every past event
    /// again.
    /// </summary>
    public const string StoredName = "relay";

    private readonly ServiceDefinition service;
    private readonly MessagePublisher publisher;

    public OutboxPublisher(ServiceDefinition service, MessagePublisher publisher)
    {
        this.service = service;
        this.publisher = publisher;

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
            if (service.MessageFor(stored.Data) is { } message)
                await publisher.PublishAsync(message, cancellationToken);
        }
        return NullChangeListener.Instance;
    }
}
