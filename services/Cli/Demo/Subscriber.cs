using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Mpi.Cli;

/// <summary>
/// An example downstream system. It uses no platform code: only RabbitMQ's own client, one exchange, and JSON.
/// </summary>
internal sealed class Subscriber(IConnection connection, ChannelReader<byte[]> bodies) : IAsyncDisposable
{
    public const string Exchange = "mpi.index-published";

    public ChannelReader<byte[]> Bodies => bodies;

    public static async Task<Subscriber> ConnectAsync(Uri broker, CancellationToken cancellationToken)
    {
        var connection = await new ConnectionFactory { Uri = broker }.CreateConnectionAsync(cancellationToken);
        var channel = await connection.CreateChannelAsync(cancellationToken: cancellationToken);
        var queue = await channel.QueueDeclareAsync(cancellationToken: cancellationToken);
        await channel.QueueBindAsync(queue, Exchange, "", cancellationToken: cancellationToken);

        var bodies = System.Threading.Channels.Channel.CreateUnbounded<byte[]>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, message) => await bodies.Writer.WriteAsync(message.Body.ToArray());
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer, cancellationToken);
        return new Subscriber(connection, bodies.Reader);
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
