using Mpi.Hosting;
using Mpi.Servers;
using RabbitMQ.Client;
using Renci.SshNet;

namespace Mpi.Chaos;

internal enum Fault { Kill, CutDatabase, CutBus, RepeatMessages, BreakUpload, RestartPostgres, RestartRabbitMq }

/// <summary>Does harm to a cluster. The seed fixes what is done and in what order, though not what it lands on.</summary>
internal sealed class Havoc(Cluster cluster, Random random, SshKeyPair key)
{
    private const string Tap = "tap";

    // Each kind comes once before any is repeated, so even a short run has them all.
    private static readonly Fault[] Mix =
    [
        .. Enum.GetValues<Fault>(), Fault.Kill, Fault.Kill, Fault.Kill, Fault.Kill, Fault.Kill, Fault.CutDatabase, Fault.CutDatabase,
        Fault.CutBus, Fault.CutBus, Fault.RepeatMessages, Fault.RepeatMessages, Fault.RepeatMessages, Fault.BreakUpload,
    ];

    private readonly List<(string Exchange, BasicProperties Properties, byte[] Body)> seen = [];
    private readonly Queue<Fault> next = new(Enum.GetValues<Fault>().OrderBy(_ => random.Next()));

    public List<Fault> Done { get; } = [];

    /// <summary>Replicas that ended without being killed.</summary>
    public List<string> Crashed { get; } = [];

    /// <summary>Copies every message between the services to a queue, from which they are later sent again.</summary>
    public Task TapAsync() => UseAsync(async channel =>
    {
        await channel.QueueDeclareAsync(Tap, durable: true, exclusive: false, autoDelete: false);
        foreach (var exchange in Topology.Exchanges.Where(exchange => exchange != Subscriber.Exchange))
            await channel.QueueBindAsync(Tap, exchange, "");
    });

    public async Task StrikeAsync(CancellationToken cancellationToken)
    {
        Crashed.AddRange(await cluster.ReviveAsync(cancellationToken));
        var fault = next.TryDequeue(out var first) ? first : Mix[random.Next(Mix.Length)];
        switch (fault)
        {
            case Fault.Kill:
                await cluster.KillAsync(random.GetItems(cluster.Replicas.ToArray(), 1)[0]);
                Crashed.AddRange((await cluster.ReviveAsync(cancellationToken)).Skip(1));
                break;
            case Fault.CutDatabase or Fault.CutBus:
                (fault == Fault.CutBus ? cluster.Bus : cluster.Database).Cut();
                break;
            case Fault.RestartPostgres:
                await cluster.Servers.Postgres.StopAsync(cancellationToken);
                await Task.Delay(random.Next(7000), cancellationToken);
                await cluster.Servers.Postgres.StartAsync(cancellationToken);
                break;
            case Fault.RestartRabbitMq:
                await cluster.Servers.RabbitMq.StopAsync(cancellationToken);
                await cluster.Servers.RabbitMq.StartAsync(cancellationToken);
                break;
            case Fault.RepeatMessages:
                await UseAsync(RepeatAsync);
                break;
            default:
                await BreakUploadAsync(cancellationToken);
                break;
        }

        Done.Add(fault);
    }

    /// <summary>Sends recent messages again, newest first, and some old ones.</summary>
    private async Task RepeatAsync(IChannel channel)
    {
        while (await channel.BasicGetAsync(Tap, autoAck: true) is { } message)
            seen.Add((message.Exchange, new BasicProperties(message.BasicProperties), message.Body.ToArray()));

        var old =
            Enumerable.Range(0, 10).Select(_ => random.NextDouble()).Where(_ => seen.Count > 0).Select(at => seen[(int)(at * seen.Count)]);
        foreach (var (exchange, properties, body) in seen.TakeLast(10).Reverse().Concat(old).ToList())
            await channel.BasicPublishAsync(exchange, "", mandatory: false, properties, body);
    }

    private async Task BreakUploadAsync(CancellationToken cancellationToken)
    {
        var url = cluster.Servers.Sftp.Url;
        using var client = new SftpClient(url.Host, url.Port, Environment.UserName, new PrivateKeyFile(key.PrivateKeyFile));
        await client.ConnectAsync(cancellationToken);
        var upload = client.Create($"broken-{Done.Count}.csv.part");
        upload.Write("Manager,Mandate,Value Date,Currency,Returns\nInv"u8);
        upload.Flush();
    }

    private async Task UseAsync(Func<IChannel, Task> work)
    {
        await using var connection = await new ConnectionFactory { Uri = cluster.Servers.RabbitMq.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        await work(channel);
    }
}
