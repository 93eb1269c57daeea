using Mpi.Storage;
using RabbitMQ.Client;

namespace Mpi.Hosting;

/// <summary>A message in a service's error queue or skipped queue, with its body.</summary>
internal sealed record SetAsideMessage(FailedMessage Failure, byte[] Body);

/// <summary>Lists, retries and removes the messages that MassTransit has set aside on the broker.</summary>
/// <remarks>
/// AMQP has no way to look at a message without taking it. Each method takes the messages without acknowledging them,
/// and returns those that it leaves alone.
/// </remarks>
internal sealed class ErrorQueues(Broker broker, BlobStore blobs)
{
    private const int MaxListedPerQueue = 100;

    private readonly FailedMessageReader reader = new(new ClaimCheckSerializer(blobs));

    public async Task<List<SetAsideMessage>> ListAsync(CancellationToken cancellationToken)
    {
        var found = new List<SetAsideMessage>();
        await VisitAsync(
            MaxListedPerQueue,
            (_, message, failure) =>
            {
                found.Add(new SetAsideMessage(failure, message.Body.ToArray()));
                return Task.FromResult(false);
            },
            cancellationToken
        );
        return [.. found.DistinctBy(message => message.Failure.Id)];
    }

    /// <summary>
    /// Moves messages back to their service's queue, and counts them. A message leaves its queue only after the broker
    /// has confirmed the copy.
    /// </summary>
    /// <param name="id">One message's id, or null for all.</param>
    public Task<int> RetryAsync(string? id, CancellationToken cancellationToken) =>
        VisitAsync(
            int.MaxValue,
            async (channel, message, failure) =>
            {
                if (id is not null && failure.Id != id)
                    return false;

                var properties = new BasicProperties(message.BasicProperties) { Headers = null };
                await channel.BasicPublishAsync(
                    exchange: Topology.QueueOf(failure.Stage),
                    routingKey: "",
                    mandatory: true,
                    properties,
                    message.Body,
                    cancellationToken
                );
                return true;
            },
            cancellationToken
        );

    public Task<int> RemoveAsync(string id, CancellationToken cancellationToken) =>
        VisitAsync(MaxListedPerQueue, (_, _, failure) => Task.FromResult(failure.Id == id), cancellationToken);

    /// <param name="handle">Returns true if the message is to be removed from its queue.</param>
    /// <returns>The number of messages removed.</returns>
    private Task<int> VisitAsync(
        int limitPerQueue,
        Func<IChannel, BasicGetResult, FailedMessage, Task<bool>> handle,
        CancellationToken cancellationToken
    )
    {
        return broker.WithChannelAsync(
            async channel =>
            {
                var removed = 0;
                foreach (var role in Enum.GetValues<Role>())
                {
                    removed += await VisitQueueAsync(channel, role, Topology.ErrorQueueOf(role));
                    removed += await VisitQueueAsync(channel, role, Topology.SkippedQueueOf(role));
                }

                return removed;
            },
            cancellationToken
        );

        async Task<int> VisitQueueAsync(IChannel channel, Role role, string queue)
        {
            // Count first. Otherwise a retried message that fails again at once would keep this loop running.
            var count = Math.Min(await channel.MessageCountAsync(queue, cancellationToken), limitPerQueue);
            var kept = new List<ulong>();
            var removed = 0;
            while (
                kept.Count + removed < count
                && await channel.BasicGetAsync(queue, autoAck: false, cancellationToken) is { } message
            )
            {
                var failure = reader.Read(role, message, wasSkipped: queue == Topology.SkippedQueueOf(role));
                if (await handle(channel, message, failure))
                {
                    await channel.BasicAckAsync(message.DeliveryTag, multiple: false, cancellationToken);
                    removed++;
                }
                else
                {
                    kept.Add(message.DeliveryTag);
                }
            }

            foreach (var tag in kept)
                await channel.BasicRejectAsync(tag, requeue: true, cancellationToken);

            return removed;
        }
    }
}
