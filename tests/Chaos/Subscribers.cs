using System.Collections.Concurrent;
using System.Text.Json;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.ChaosTests;

/// <summary>Two downstream systems: one with a durable queue on the broker, and one with a webhook.</summary>
internal sealed class Subscribers(Cluster cluster, StubHttpServer listener, ConcurrentQueue<string> posted)
    : IAsyncDisposable
{
    private const string Queue = "subscriber";

    public Uri Webhook => new(listener.Url);

    /// <summary>The hashes of the releases that the webhook has been told of, repeats included.</summary>
    public IEnumerable<string> Posted => posted;

    public static async Task<Subscribers> StartAsync(Cluster cluster)
    {
        await cluster.OnBrokerAsync(async channel =>
        {
            await channel.QueueDeclareAsync(
                Queue,
                durable: true,
                exclusive: false,
                autoDelete: false,
                new Dictionary<string, object?>(BusRegistration.QueueArguments)
            );
            await channel.QueueBindAsync(Queue, Subscriber.Exchange, "");
        });

        var posted = new ConcurrentQueue<string>();
        return new Subscribers(
            cluster,
            await StubHttpServer.StartAsync(async http =>
                posted.Enqueue(
                    (await JsonSerializer.DeserializeAsync<WebhookEvent>(http.Request.Body, Json.Options))!.Data.Hash
                )
            ),
            posted
        );
    }

    public async Task<uint> CountQueuedAsync()
    {
        var count = 0u;
        await cluster.OnBrokerAsync(async channel => count = await channel.MessageCountAsync(Queue));
        return count;
    }

    /// <summary>The hashes of the releases that wait in the queue, repeats included.</summary>
    public async Task<List<string>> DrainAsync()
    {
        var received = new List<string>();
        await cluster.OnBrokerAsync(async channel =>
        {
            while (await channel.BasicGetAsync(Queue, autoAck: true) is { } message)
                received.Add(Json.Read<IndexPublished>(message.Body.Span).Hash);
        });
        return received;
    }

    public ValueTask DisposeAsync() => listener.DisposeAsync();
}
