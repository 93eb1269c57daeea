using System.Text;
using Mpi.Cli.LocalServers;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.LocalServers.Tests;

public sealed class RabbitMqServerTests(RabbitMqServerTests.Instance instance)
    : IClassFixture<RabbitMqServerTests.Instance>,
        IAsyncLifetime
{
    private const string Queue = "kept";

    private readonly RabbitMqServer server = new(instance.Folder);

    public async ValueTask InitializeAsync() => await server.StartAsync(Patience.Token);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task The_broker_its_distribution_port_and_epmd_listen_on_loopback_only()
    {
        var footprint = await Footprint.OfAsync(instance.Folder);

        Assert.Equal(3, footprint.Ports.Count);
        footprint.AssertOnLoopbackOnly();
    }

    [Fact]
    public async Task There_is_no_guest_account()
    {
        var guest = new ConnectionFactory
        {
            Uri = server.Url,
            UserName = "guest",
            Password = "guest",
        };

        var refusal = await Assert.ThrowsAsync<BrokerUnreachableException>(() => guest.CreateConnectionAsync());

        Assert.IsType<AuthenticationFailureException>(refusal.InnerException);
    }

    /// <remarks>One test, because RabbitMQ 3.10 loses a quorum queue if it is killed just after the queue was declared.</remarks>
    [Fact]
    public async Task A_stop_ends_epmd_too_and_confirmed_messages_survive_both_a_stop_and_a_crash()
    {
        await PublishAsync("before the stop");
        var (url, footprint) = (server.Url, await Footprint.OfAsync(instance.Folder));
        await server.StopAsync(Patience.Token);
        Assert.False(server.IsRunning);
        footprint.AssertGone();

        await server.StartAsync(Patience.Token);
        await PublishAsync("before the crash");
        await Footprint.CrashAsync(Path.Combine(instance.Folder, "rabbitmq.pid"));
        Assert.False(server.IsRunning);

        await server.StartAsync(Patience.Token);
        Assert.Equal(url.ToString(), server.Url.ToString());
        Assert.Equal(["before the stop", "before the crash"], await TakeAllAsync());
    }

    [Fact]
    public async Task A_cancelled_start_leaves_neither_broker_nor_epmd()
    {
        using var scratch = new Scratch();
        var interrupted = new RabbitMqServer(scratch.PathOf("rabbitmq"));
        using var cancellation = new CancellationTokenSource();
        var start = interrupted.StartAsync(cancellation.Token);
        await Patience.UntilAsync(() => interrupted.IsRunning || start.IsCompleted);
        var footprint = await Footprint.OfAsync(scratch.PathOf("rabbitmq"));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => start);
        footprint.AssertGone();
    }

    private async Task PublishAsync(string text)
    {
        await using var connection = await new ConnectionFactory { Uri = server.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false, quorum);
        await channel.BasicPublishAsync("", Queue, mandatory: true, Encoding.UTF8.GetBytes(text), Patience.Token);
    }

    private async Task<List<string>> TakeAllAsync()
    {
        await using var connection = await new ConnectionFactory { Uri = server.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var texts = new List<string>();
        while (await channel.BasicGetAsync(Queue, autoAck: false, Patience.Token) is { } message)
            texts.Add(Encoding.UTF8.GetString(message.Body.Span));

        return texts;
    }

    public sealed class Instance : IAsyncDisposable
    {
        private readonly Scratch scratch = new();

        public string Folder => scratch.PathOf("rabbitmq");

        public async ValueTask DisposeAsync()
        {
            await new RabbitMqServer(Folder).StopAsync(Patience.Token);
            scratch.Dispose();
        }
    }
}
