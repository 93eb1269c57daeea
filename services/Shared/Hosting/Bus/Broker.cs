using System.Net.Security;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Hosting;

/// <param name="Waiting">Outcomes not yet delivered.</param>
/// <param name="Failed">Outcomes whose consumer gave up.</param>
internal sealed record QueueDepth(int Waiting, int Failed);

/// <summary>What MassTransit leaves to the broker's own client: other services' queues, their depths, and failed messages.</summary>
internal sealed class Broker(Settings settings)
{
    private readonly ConnectionFactory factory = new()
    {
        Uri = settings.Amqp,
        AutomaticRecoveryEnabled = false,
        // Given an amqps address, the client would accept a certificate made out to any name.
        Ssl = { AcceptablePolicyErrors = SslPolicyErrors.None },
    };

    /// <summary>Whether the broker could not be reached, or the connection was lost, as against a refusal that would come again.</summary>
    public static bool IsAway(Exception failure) =>
        failure is OperationInterruptedException interrupted
            ? interrupted.ShutdownReason?.ReplyCode is not (Constants.AccessRefused or Constants.PreconditionFailed)
            : failure is IOException or OperationCanceledException;

    public Task DeclareAsync(CancellationToken cancellationToken) =>
        UseAsync(
            async channel =>
            {
                foreach (var exchange in Topology.Exchanges)
                    await channel.ExchangeDeclareAsync(
                        exchange,
                        ExchangeType.Fanout,
                        durable: true,
                        cancellationToken: cancellationToken
                    );

                foreach (var role in Enum.GetValues<Role>())
                {
                    foreach (
                        var queue in new[]
                        {
                            Topology.QueueOf(role),
                            Topology.FailuresOf(role),
                            Topology.RequestsOf(role),
                        }
                    )
                        await DeclareQueueAsync(channel, queue, cancellationToken);
                    foreach (var message in Topology.OutcomesFor(role))
                        await channel.ExchangeBindAsync(
                            Topology.QueueOf(role),
                            Topology.ExchangeOf(message),
                            "",
                            cancellationToken: cancellationToken
                        );
                }
                return true;
            },
            cancellationToken
        );

    public Task<Dictionary<Role, QueueDepth>> DepthsAsync(CancellationToken cancellationToken) =>
        UseAsync(
            async channel =>
            {
                var depths = new Dictionary<Role, QueueDepth>();
                foreach (var role in Enum.GetValues<Role>())
                {
                    depths[role] = new QueueDepth(
                        (int)await channel.MessageCountAsync(Topology.QueueOf(role), cancellationToken),
                        (int)await channel.MessageCountAsync(Topology.FailuresOf(role), cancellationToken)
                    );
                }
                return depths;
            },
            cancellationToken
        );

    /// <summary>Puts each failed message back on its queue. It leaves the failures only once the broker has confirmed the copy.</summary>
    public Task<int> RetryAsync(CancellationToken cancellationToken) =>
        UseAsync(
            async channel =>
            {
                var moved = 0;
                foreach (var role in Enum.GetValues<Role>())
                {
                    // Counted first, so that a message that fails again is not chased for ever.
                    var failed = await channel.MessageCountAsync(Topology.FailuresOf(role), cancellationToken);
                    for (
                        ;
                        failed > 0
                            && await channel.BasicGetAsync(Topology.FailuresOf(role), autoAck: false, cancellationToken)
                                is { } message;
                        failed--
                    )
                    {
                        var properties = new BasicProperties(message.BasicProperties) { Headers = null };
                        await channel.BasicPublishAsync(
                            Topology.QueueOf(role),
                            "",
                            mandatory: true,
                            properties,
                            message.Body,
                            cancellationToken
                        );
                        await channel.BasicAckAsync(message.DeliveryTag, multiple: false, cancellationToken);
                        moved++;
                    }
                }
                return moved;
            },
            cancellationToken
        );

    /// <summary>Declares a queue as MassTransit does: behind an exchange of the same name.</summary>
    private static async Task DeclareQueueAsync(IChannel channel, string queue, CancellationToken cancellationToken)
    {
        await channel.ExchangeDeclareAsync(
            queue,
            ExchangeType.Fanout,
            durable: true,
            cancellationToken: cancellationToken
        );
        await channel.QueueDeclareAsync(
            queue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?>(BusRegistration.QueueArguments),
            cancellationToken: cancellationToken
        );
        await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancellationToken);
    }

    private async Task<T> UseAsync<T>(Func<IChannel, Task<T>> work, CancellationToken cancellationToken)
    {
        await using var connection = await factory.CreateConnectionAsync(cancellationToken);
        await using var channel = await connection.CreateChannelAsync(
            new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true),
            cancellationToken
        );
        return await work(channel);
    }
}
