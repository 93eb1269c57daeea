using RabbitMQ.Client;

namespace Mpi.ChaosTests;

/// <summary>Adds subscribers whose queues are full, and refuse every release until the end of the run.</summary>
internal sealed class RefusingSubscriberFault(Cluster cluster, OperatorSimulator operators)
{
    private readonly List<string> queues = [];

    public Task InjectAsync() =>
        cluster.OnBrokerAsync(async channel =>
        {
            var queue = $"refusing-{queues.Count + 1}";
            queues.Add(queue);
            var limits = new Dictionary<string, object?> { ["x-max-length"] = 1, ["x-overflow"] = "reject-publish" };
            await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, limits);

            var properties = new BasicProperties { Persistent = true };
            await channel.BasicPublishAsync("", queue, mandatory: true, properties, "never read"u8.ToArray());
            await channel.QueueBindAsync(queue, Subscriber.Exchange, "");
        });

    /// <summary>Waits until the status names each queue, and then deletes it.</summary>
    public async Task FinishAsync()
    {
        foreach (var queue in queues)
        {
            await operators.UntilAsync($"the status names the queue {queue}", async portal =>
                (await portal.StatusAsync())
                    .Services.SelectMany(service => service.Backlog?.Troubles ?? [])
                    .Any(trouble => trouble.Contains($"queue {queue} is full"))
            );
        }

        foreach (var queue in queues)
            await cluster.OnBrokerAsync(channel => channel.QueueDeleteAsync(queue));
    }
}
