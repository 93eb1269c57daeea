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

    // With the broker down, MassTransit would wait for hours.
    private readonly ResiliencePipeline patience = new ResiliencePipelineBuilder()
        .AddTimeout(settings.Seconds("MPI_PUBLISH_SECONDS", 30))
        .Build();

    /// <remarks>
    /// Only the caller's cancellation comes out as one. Marten swallows any, and its relay would stop instead of trying again.
    /// </remarks>
    public async Task PublishAsync(object message, CancellationToken cancellationToken)
    {
        try
        {
            await patience.ExecuteAsync(
                async token =>
                    await bus.Publish(
                        message,
                        Pipe.Execute<PublishContext>(context =>
                        {
                            context.MessageId = IdOf(message);
                            if (message is IndexPublished)
                                context.Serializer = PlainJson;
                        }),
                        token
                    ),
                cancellationToken
            );
        }
        catch (OperationCanceledException e) when (!cancellationToken.IsCancellationRequested)
        {
            throw new IOException("The broker's connection closed before it confirmed a message.", e);
        }
    }

    /// <summary>The same outcome always has the same id, however often it is sent.</summary>
    private static Guid IdOf(object message)
    {
        var subject = message switch
        {
            IStageEvent outcome => outcome.Entry.Hash,
            ReleaseApproved approval => approval.Release.Hash,
            IndexPublished release => release.Hash,
            _ => throw new ArgumentException($"{message.GetType().Name} is not published.", nameof(message)),
        };
        return new Guid(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{Topology.ExchangeOf(message.GetType())}/{subject}")).AsSpan(0, 16)
        );
    }
}
