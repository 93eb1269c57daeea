using System.Net.Mime;
using System.Security.Cryptography;
using System.Text;
using MassTransit;
using Mpi.Storage;
using Polly;
using RabbitMQ.Client;

namespace Mpi.Hosting;

/// <summary>Publishes a message and waits for the broker to confirm it.</summary>
internal sealed class MessagePublisher(IBus bus, Broker broker, Settings settings)
{
    // Without a timeout, MassTransit would keep retrying for hours while the broker is down.
    private readonly ResiliencePipeline timeout = new ResiliencePipelineBuilder()
        .AddTimeout(settings.Seconds("MPI_PUBLISH_SECONDS", 30))
        .Build();

    /// <remarks>
    /// Throws <see cref="OperationCanceledException"/> only if the caller cancelled. Marten swallows that exception,
    /// and the outbox publisher would then stop instead of retrying.
    /// </remarks>
    public async Task PublishAsync(object message, CancellationToken cancellationToken)
    {
        var setHeaders = Pipe.Execute<PublishContext>(context => context.MessageId = IdOf(message));

        try
        {
            await timeout.ExecuteAsync(async token => await bus.Publish(message, setHeaders, token), cancellationToken);
        }
        catch (OperationCanceledException e) when (!cancellationToken.IsCancellationRequested)
        {
            throw new IOException("The broker's connection closed before it confirmed a message.", e);
        }
    }

    /// <summary>Publishes a release to external subscribers as plain JSON, without MassTransit's envelope.</summary>
    /// <returns>False if a subscriber's queue refused it. The other queues have it all the same.</returns>
    /// <remarks>
    /// This uses the RabbitMQ client, because MassTransit treats a refusal as a lost connection and sends the message again.
    /// The headers are those that a MassTransit consumer needs for raw JSON.
    /// </remarks>
    public async Task<bool> PublishToSubscribersAsync(IndexPublished release, CancellationToken cancellationToken)
    {
        var id = $"{IdOf(release)}";
        var properties = new BasicProperties
        {
            MessageId = id,
            ContentType = MediaTypeNames.Application.Json,
            Persistent = true,
            Headers = new Dictionary<string, object?>
            {
                [MessageHeaders.MessageId] = id,
                [MessageHeaders.MessageType] = MessageUrn.ForTypeString<IndexPublished>(),
                [MessageHeaders.ContentType] = MediaTypeNames.Application.Json,
            },
        };
        return await timeout.ExecuteAsync(
            async token => await broker.WithChannelAsync(channel => TryPublishAsync(channel, token), token),
            cancellationToken
        );

        async Task<bool> TryPublishAsync(IChannel channel, CancellationToken token)
        {
            try
            {
                var exchange = Topology.ExchangeOf(typeof(IndexPublished));
                await channel.BasicPublishAsync(
                    exchange,
                    routingKey: "",
                    mandatory: false,
                    properties,
                    Json.Write(release),
                    token
                );
                return true;
            }
            catch (RabbitMQ.Client.Exceptions.PublishException)
            {
                return false;
            }
        }
    }

    /// <summary>
    /// Derives the message id from the event's hash, so an event has the same id each time it is sent.
    /// </summary>
    private static Guid IdOf(object message)
    {
        var contentHash = message switch
        {
            IStageEvent stageEvent => stageEvent.Entry.Hash,
            ReleaseApproved approval => approval.Release.Hash,
            SigningChanged change => Json.Hash(change),
            IndexPublished release => release.Hash,
            _ => throw new ArgumentException($"{message.GetType().Name} is not published.", nameof(message)),
        };
        var identity = $"{Topology.ExchangeOf(message.GetType())}/{contentHash}";
        return new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(identity)).AsSpan(0, 16));
    }
}
