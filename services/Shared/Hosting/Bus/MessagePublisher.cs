using System.Security.Cryptography;
using System.Text;
using MassTransit;
using MassTransit.Serialization;
using Polly;

namespace Mpi.Hosting;

/// <summary>Publishes a message and waits for the broker to confirm it.</summary>
internal sealed class MessagePublisher(IBus bus, Settings settings)
{
    private static readonly SystemTextJsonRawMessageSerializer PlainJson = new(RawSerializerOptions.Default);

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
        var setHeaders = Pipe.Execute<PublishContext>(context =>
        {
            context.MessageId = IdOf(message);

            // External subscribers get plain JSON, without MassTransit's envelope.
            if (message is IndexPublished)
                context.Serializer = PlainJson;
        });

        try
        {
            await timeout.ExecuteAsync(async token => await bus.Publish(message, setHeaders, token), cancellationToken);
        }
        catch (OperationCanceledException e) when (!cancellationToken.IsCancellationRequested)
        {
            throw new IOException("The broker's connection closed before it confirmed a message.", e);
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
            IndexPublished release => release.Hash,
            _ => throw new ArgumentException($"{message.GetType().Name} is not published.", nameof(message)),
        };
        var identity = $"{Topology.ExchangeOf(message.GetType())}/{contentHash}";
        return new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(identity)).AsSpan(0, 16));
    }
}
