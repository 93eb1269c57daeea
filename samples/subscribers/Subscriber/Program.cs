// Checks and prints each release of the indices as it is published. Set MPI_SUBSCRIBER_AMQP to the subscribers' broker
// address, and MPI_SUBSCRIBER_KEY to a file that holds the output of `mpi audit key`.
using System.Text.Json;
using Mpi.Contracts;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

const string Exchange = "mpi.index-published";

// The shared login may use any name that starts with "subscriber.". `mpi subscriber add` gives another login's queue.
var queue = Environment.GetEnvironmentVariable("MPI_SUBSCRIBER_QUEUE") ?? "subscriber.csharp-example";

var keyFile = Environment.GetEnvironmentVariable("MPI_SUBSCRIBER_KEY");
var verifier = keyFile is null ? null : new ReleaseVerifier(File.ReadAllText(keyFile));
if (verifier is null)
    Console.Error.WriteLine("MPI_SUBSCRIBER_KEY is not set, so signatures are not checked.");

var address = Environment.GetEnvironmentVariable("MPI_SUBSCRIBER_AMQP")
    ?? throw new InvalidOperationException("Set MPI_SUBSCRIBER_AMQP.");
await using var connection = await new ConnectionFactory { Uri = new Uri(address) }.CreateConnectionAsync();
await using var channel = await connection.CreateChannelAsync();
await channel.QueueDeclareAsync(
    queue,
    durable: true,
    exclusive: false,
    autoDelete: false,
    new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }
);
await channel.QueueBindAsync(queue, Exchange, routingKey: "");
Console.WriteLine("Waiting for releases.");

// A real subscriber stores this with the figures.
var latest = 0;
var consumer = new AsyncEventingBasicConsumer(channel);
consumer.ReceivedAsync += async (_, delivery) =>
{
    var release = JsonSerializer.Deserialize<IndexPublished>(delivery.Body.Span, JsonSerializerOptions.Web)!;
    if (verifier?.FindProblem(delivery.Body.Span) is { } problem)
    {
        Console.Error.WriteLine($"Refused a message: {problem}.");
    }
    else if (release.Sequence > latest)
    {
        // A release may come twice or late. Each holds the whole history, so only a newer one matters.
        Show(release);
        latest = release.Sequence;
    }
    await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
};
await channel.BasicConsumeAsync(queue, autoAck: false, consumer);
await Task.Delay(Timeout.Infinite);

static void Show(IndexPublished release)
{
    Console.WriteLine(release.Supersedes is { } old ? $"{release.ReleaseId} supersedes {old}" : release.ReleaseId);
    foreach (var index in release.Indices)
    {
        if (index.Months is [.., var last])
            Console.WriteLine($"  {index.Currency} {index.Category} {last.Month:yyyy-MM-dd} {last.Return:0.00%}");
    }
}
