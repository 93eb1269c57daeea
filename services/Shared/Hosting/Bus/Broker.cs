using System.Net.Security;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.Hosting;

/// <summary>The number of messages in one service's queues.</summary>
/// <param name="Waiting">Messages that have not been delivered yet.</param>
/// <param name="Failed">Messages whose consumer failed on every retry, or that had no consumer.</param>
internal sealed record QueueDepth(int Waiting, int Failed);

/// <summary>
/// Uses the RabbitMQ client directly for what MassTransit does not do: declaring other services' queues, reading queue
/// depths and reading failed messages.
/// </summary>
internal sealed class Broker(Settings settings)
{
    private readonly ConnectionFactory factory = new()
    {
        Uri = settings.Amqp,
        AutomaticRecoveryEnabled = false,
        // By default, with an amqps address, the client accepts a certificate issued for any host name.
        Ssl = { AcceptablePolicyErrors = SslPolicyErrors.None },
    };

    /// <summary>
    /// Whether the broker was unreachable or the connection was lost. False for a refusal that a retry would not fix.
    /// </summary>
    public static bool IsUnavailable(Exception failure) =>
        failure is OperationInterruptedException interrupted
            ? interrupted.ShutdownReason?.ReplyCode is not (Constants.AccessRefused or Constants.PreconditionFailed)
            : failure is IOException or OperationCanceledException;

    /// <summary>Declares the exchanges, queues and bindings of all the services.</summary>
    public Task DeclareAsync(CancellationToken cancellationToken) =>
        WithChannelAsync(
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
                    await DeclareServiceQueuesAsync(channel, role, cancellationToken);
                return true;
            },
            cancellationToken
        );

    public Task<Dictionary<Role, QueueDepth>> GetQueueDepthsAsync(CancellationToken cancellationToken) =>
        WithChannelAsync(
            async channel =>
            {
                var depths = new Dictionary<Role, QueueDepth>();
                foreach (var role in Enum.GetValues<Role>())
                {
                    depths[role] = new QueueDepth(
                        (int)await channel.MessageCountAsync(Topology.QueueOf(role), cancellationToken),
                        (int)await channel.MessageCountAsync(Topology.ErrorQueueOf(role), cancellationToken)
                            + (int)await channel.MessageCountAsync(Topology.SkippedQueueOf(role), cancellationToken)
                    );
                }
                return depths;
            },
            cancellationToken
        );

    public async Task<T> WithChannelAsync<T>(Func<IChannel, Task<T>> work, CancellationToken cancellationToken)
    {
        await using var connection = await factory.CreateConnectionAsync(cancellationToken);
        await using var channel = await connection.CreateChannelAsync(
            new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true),
            cancellationToken
        );
        return await work(channel);
    }

    private static async Task DeclareServiceQueuesAsync(
        IChannel channel,
        Role role,
        CancellationToken cancellationToken
    )
    {
        await DeclareQueueAsync(channel, Topology.QueueOf(role), cancellationToken);
        await DeclareQueueAsync(channel, Topology.ErrorQueueOf(role), cancellationToken);
        await DeclareQueueAsync(channel, Topology.SkippedQueueOf(role), cancellationToken);
        await DeclareQueueAsync(channel, Topology.RequestQueueOf(role), cancellationToken);
        foreach (var eventType in Topology.EventsConsumedBy(role))
        {
            await channel.ExchangeBindAsync(
                destination: Topology.QueueOf(role),
                source: Topology.ExchangeOf(eventType),
                routingKey: "",
                cancellationToken: cancellationToken
            );
        }
    }

    /// <summary>Declares a queue as MassTransit does: bound to a fanout exchange of the same name.</summary>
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
}
