using System.Text;
using Mpi.Cli.LocalServers;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Mpi.LocalServers.Tests;

public sealed class RabbitMqServerTests(RabbitMqServerTests.ServerFixture fixture)
    : IClassFixture<RabbitMqServerTests.ServerFixture>,
        IAsyncLifetime
{
    private const string Queue = "kept";

    private readonly RabbitMqServer server = new(fixture.Folder);

    public async ValueTask InitializeAsync() => await server.StartAsync(TestTimeout.Token);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task The_broker_its_distribution_and_management_ports_and_epmd_listen_on_loopback_only()
    {
        var resources = await ServerResources.OfAsync(fixture.Folder);

        Assert.Equal(4, resources.Ports.Count);
        resources.AssertOnLoopbackOnly();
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

    /// <remarks>
    /// One test, because RabbitMQ 3.10 loses a quorum queue if it is killed just after the queue was declared.
    /// </remarks>
    [Fact]
    public async Task A_stop_ends_epmd_too_and_confirmed_messages_survive_both_a_stop_and_a_crash()
    {
        await PublishAsync("before the stop");
        var (url, resources) = (server.Url, await ServerResources.OfAsync(fixture.Folder));
        await server.StopAsync(TestTimeout.Token);
        Assert.False(server.IsRunning);
        resources.AssertReleased();

        await server.StartAsync(TestTimeout.Token);
        await PublishAsync("before the crash");
        await ServerResources.CrashAsync(Path.Combine(fixture.Folder, "rabbitmq.pid"));
        Assert.False(server.IsRunning);

        await server.StartAsync(TestTimeout.Token);
        Assert.Equal(url.ToString(), server.Url.ToString());
        Assert.Equal(["before the stop", "before the crash"], await TakeAllAsync());
    }

    [Fact]
    public async Task A_cancelled_start_leaves_neither_broker_nor_epmd()
    {
        using var temp = new TempFolder();
        var interrupted = new RabbitMqServer(temp.PathOf("rabbitmq"));
        using var cancellation = new CancellationTokenSource();
        var start = interrupted.StartAsync(cancellation.Token);
        await TestTimeout.UntilAsync(() => interrupted.IsRunning || start.IsCompleted);
        var resources = await ServerResources.OfAsync(temp.PathOf("rabbitmq"));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => start);
        resources.AssertReleased();
    }

    private async Task PublishAsync(string text)
    {
        await using var connection = await new ConnectionFactory { Uri = server.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false, quorum);
        await channel.BasicPublishAsync("", Queue, mandatory: true, Encoding.UTF8.GetBytes(text), TestTimeout.Token);
    }

    private async Task<List<string>> TakeAllAsync()
    {
        await using var connection = await new ConnectionFactory { Uri = server.Url }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var texts = new List<string>();
        while (await channel.BasicGetAsync(Queue, autoAck: false, TestTimeout.Token) is { } message)
            texts.Add(Encoding.UTF8.GetString(message.Body.Span));

        return texts;
    }

    public sealed class ServerFixture : IAsyncDisposable
    {
        private readonly TempFolder temp = new();

        public string Folder => temp.PathOf("rabbitmq");

        public async ValueTask DisposeAsync()
        {
            await new RabbitMqServer(Folder).StopAsync(TestTimeout.Token);
            temp.Dispose();
        }
    }
}
