using System.Text;
using Mpi.Hosting;
using Mpi.Storage;
using RabbitMQ.Client;

namespace Mpi.ChaosTests;

/// <summary>Sends a service a message that it cannot use. An operator finds it among the failures, and discards it.</summary>
internal sealed class UnreadableMessageFault(Cluster cluster, ProgressMonitor monitor, OperatorSimulator operators)
{
    private readonly List<(Role Service, string Hash)> sent = [];

    public async Task InjectAsync(Random random)
    {
        var service = random.GetItems(Enum.GetValues<Role>(), 1)[0];
        var body = Encoding.UTF8.GetBytes(
            random.Next(2) == 0
                ? $"Garbage number {sent.Count}"
                : $$"""{ "messageType": ["urn:message:Chaos:Unknown"], "message": { "number": {{sent.Count}} } }"""
        );
        var hash = BlobStore.HashOf(body);
        sent.Add((service, hash));
        monitor.ExcuseMessage(hash);

        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json", Persistent = true };
        await cluster.OnBrokerAsync(async channel =>
            await channel.BasicPublishAsync(Topology.QueueOf(service), "", mandatory: true, properties, body)
        );
        _ = monitor.Watch(DiscardAsync(service, hash));
    }

    /// <summary>Discards any second copies. A fault can make the broker deliver a message twice.</summary>
    public async Task FinishAsync()
    {
        foreach (var (service, hash) in sent)
            await DiscardAsync(service, hash);
    }

    /// <summary>Ends when the message has left the failures, and the journal records its removal.</summary>
    private Task DiscardAsync(Role service, string hash) =>
        operators.UntilAsync($"the unreadable message to {service} is discarded", async portal =>
        {
            var id = $"{Topology.NameOf(service)}-{hash[..12]}";
            if ((await portal.GetAsync<List<FailedMessage>>("failures")).Exists(failure => failure.Id == id))
            {
                await portal.PostAsync<Recorded>($"failures/{id}/discard", new NewDiscard("It cannot be read"));
                return false;
            }

            return (await portal.JournalAsync()).Exists(record =>
                record.Entry.Input is MessageDiscarded discarded && discarded.Content == hash
            );
        });
}
