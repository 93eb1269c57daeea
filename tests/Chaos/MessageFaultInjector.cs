using System.Diagnostics;
using Mpi.Hosting;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Mpi.ChaosTests;

/// <summary>Duplicates and reorders the messages between the services.</summary>
internal sealed class MessageFaultInjector(Cluster cluster)
{
    private const string RecordingQueue = "tap";

    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(15);

    private readonly List<(string Exchange, BasicProperties Properties, byte[] Body)> seen = [];
    private readonly List<Task<bool>> holds = [];
    private readonly TaskCompletionSource finished = new();
    private int duplicated;

    /// <summary>Copies every message to a queue, from which it can later be sent again.</summary>
    public Task StartRecordingAsync() =>
        cluster.OnBrokerAsync(async channel =>
        {
            await channel.QueueDeclareAsync(RecordingQueue, durable: true, exclusive: false, autoDelete: false);
            foreach (var exchange in Topology.Exchanges.Where(exchange => exchange != Subscriber.Exchange))
            {
                // A run can start on the released version, which lacks the newer exchanges.
                await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true);
                await channel.QueueBindAsync(RecordingQueue, exchange, "");
            }
        });

    /// <summary>Sends the latest messages again, newest first, and some old ones.</summary>
    public Task DuplicateAsync(Random random) =>
        cluster.OnBrokerAsync(async channel =>
        {
            while (await channel.BasicGetAsync(RecordingQueue, autoAck: true) is { } message)
            {
                if (!seen.Exists(known => known.Properties.MessageId == message.BasicProperties.MessageId))
                    seen.Add((message.Exchange, new BasicProperties(message.BasicProperties), message.Body.ToArray()));
            }

            foreach (
                var (exchange, properties, body) in seen.TakeLast(10)
                    .Reverse()
                    .Concat(random.GetItems(seen.ToArray(), 10))
            )
            {
                await channel.BasicPublishAsync(exchange, "", mandatory: false, properties, body);
                duplicated++;
            }
        });

    /// <summary>
    /// Takes a stage's next message before its replicas can, and returns it to the queue once a later message has been
    /// parked.
    /// </summary>
    public void Reorder(Role stage) => holds.Add(HoldAsync(stage));

    public async Task<string> FinishAsync()
    {
        finished.SetResult();
        var overtaken = (await Task.WhenAll(holds)).Count(passed => passed);
        return $"{duplicated} messages were duplicated, and {overtaken} were held until a later one had overtaken them.";
    }

    private async Task<bool> HoldAsync(Role stage)
    {
        var (held, overtaken) = (new TaskCompletionSource(), false);
        try
        {
            await cluster.OnBrokerAsync(async channel =>
            {
                var consumer = new AsyncEventingBasicConsumer(channel);
                consumer.ReceivedAsync += (_, _) => Task.FromResult(held.TrySetResult());
                await channel.BasicQosAsync(0, prefetchCount: 1, global: false);
                await channel.BasicConsumeAsync(
                    Topology.QueueOf(stage),
                    autoAck: false,
                    "",
                    new Dictionary<string, object?> { ["x-priority"] = 10 },
                    consumer
                );
                if (await Task.WhenAny(held.Task, finished.Task) != held.Task)
                    return;

                // A parked outcome has arrived out of order if its predecessor is neither processed nor parked.
                var name = Topology.NameOf(stage);
                var early = $"""
                    {name}.mt_doc_parked p
                    where (p.data ->> 'after')::bigint > coalesce(
                        (select (s.data ->> 'position')::bigint from {name}.mt_doc_snapshot s where s.id = p.data ->> 'stream'), 0)
                    and (p.data ->> 'after')::bigint not in (select id from {name}.mt_doc_parked)
                    """;
                for (
                    var waited = Stopwatch.StartNew();
                    !overtaken && channel.IsOpen && waited.Elapsed < LongestHold;
                    await Task.Delay(200)
                )
                    overtaken = await cluster.CountAsync(early) is [> 0];
            });
        }
        catch (Exception e) when (Broker.IsUnavailable(e))
        {
            // The broker was restarted meanwhile, which gives the message back too.
        }

        return overtaken;
    }
}
