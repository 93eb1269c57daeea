using System.Security.Cryptography;
using System.Text;
using MassTransit;
using MassTransit.Serialization;
using Polly;

namespace Mpi.Hosting;

/// <summary>Publishes a message and waits for the broker to confirm it.</summary>
internal sealed class Publisher(IBus bus)
{
    // With the broker down, MassTransit would wait for hours. And Marten swallows a cancellation, which Polly turns into an
    // exception of its own, so that the relay pauses and tries again instead of stopping.
    private static readonly ResiliencePipeline Patience = new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromSeconds(30)).Build();

    private static readonly SystemTextJsonRawMessageSerializer PlainJson = new(RawSerializerOptions.Default);

    public async Task PublishAsync(object message, CancellationToken cancellationToken) => await Patience.ExecuteAsync(
        async token => await bus.Publish(message, Pipe.Execute<PublishContext>(context =>
        {
            context.MessageId = IdOf(message);
            if (message is IndexPublished)
                context.Serializer = PlainJson;
        }), token),
        cancellationToken);

    /// <summary>The same outcome always has the same id, however often it is sent.</summary>
    private static Guid IdOf(object message)
    {
        var subject = message switch
        {
            IOutcome outcome => outcome.Entry.Hash,
            ReleaseApproved approval => approval.Release.Hash,
            IndexPublished release => release.Hash,
            _ => throw new ArgumentException($"{message.GetType().Name} is not published.", nameof(message)),
        };
        return new Guid(SHA256.HashData(Encoding.UTF8.GetBytes($"{Topology.ExchangeOf(message.GetType())}/{subject}")).AsSpan(0, 16));
    }
}
