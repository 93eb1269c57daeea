using Marten;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Testing.Platform.Services;
using Mpi.Hosting;
using Mpi.Ingestion.Host;
using Mpi.Risk.Host;
using Mpi.Storage;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.EndToEndTests;

/// <summary>
/// Tests the outbox with only Ingestion running. Entries are written directly to its event store, and the messages that
/// it publishes are read from Validation's queue.
/// </summary>
[Trait("Servers", "Compose")]
public sealed class OutboxTests(SharedServers servers) : IAsyncLifetime
{
    private static readonly string Queue = Topology.QueueOf(Role.Validation);

    private readonly ServiceDefinition ingestion = new IngestionService();
    private readonly TcpProxy bus = new(() => servers.Amqp.Port);
    private readonly List<(CancellationTokenSource Stop, Task Running)> replicas = [];
    private TestPlatform platform = null!;
    private NpgsqlDataSource database = null!;
    private DocumentStore store = null!;
    private IConnection broker = null!;
    private IChannel channel = null!;

    public async ValueTask InitializeAsync()
    {
        platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_AMQP"] = new UriBuilder(servers.Amqp) { Host = "127.0.0.1", Port = bus.Port }
            .Uri
            .AbsoluteUri;

        // Events are appended with the service's own role, as they are in a deployment. Marten can miss another role's
        // open transaction and skip its event, which is why a migration lets only one role append.
        database = NpgsqlDataSource.Create(platform.Settings.PostgresFor(Role.Ingestion));
        store = DocumentStore.For(options =>
        {
            options.Connection(database);
            MartenSetup.Configure(options, ingestion);
        });
        broker = await new ConnectionFactory { Uri = servers.Amqp }.CreateConnectionAsync();
        channel = await broker.CreateChannelAsync();
    }

    [Fact]
    public async Task A_service_that_has_never_run_misses_nothing_and_a_repeat_keeps_its_id()
    {
        await channel.QueueDeleteAsync(Queue);
        await channel.ExchangeDeleteAsync(Queue);
        await AppendAsync(1);
        StartReplica();
        await UntilRelayedAsync();
        var first = await NextAsync();

        await StopReplicaAsync();
        await AppendAsync(2);
        StartReplica();
        Assert.Equal((1, 2), (first.Entry, (await NextAsync()).Entry));

        // Simulates a crash after the broker confirmed the message but before the progress was saved.
        await StopReplicaAsync();
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            "delete from ingestion.mt_event_progression where name like 'relay:%'"
        );
        StartReplica();
        Assert.Equal(first, await NextAsync());
    }

    [Fact]
    public async Task A_slow_commit_is_not_skipped_and_a_rollback_is()
    {
        StartReplica();
        await AppendAsync(1);
        Assert.Equal(1, (await NextAsync()).Entry);

        await using var connection = await database.OpenConnectionAsync();
        await using (var slow = await connection.BeginTransactionAsync())
        {
            await AppendAsync(2, slow);

            // The hardest case is when Marten sees the gap before any later transaction has ended.
            await Task.Delay(3 * store.Options.Projections.SlowPollingTime);
            await AppendAsync(3);
            await Task.Delay(store.Options.Projections.StaleSequenceThreshold + TimeSpan.FromSeconds(2));
            await slow.CommitAsync();
        }

        Assert.Equal((2, 3), ((await NextAsync()).Entry, (await NextAsync()).Entry));

        await using (var abandoned = await connection.BeginTransactionAsync())
            await AppendAsync(4, abandoned);
        await AppendAsync(5);
        Assert.Equal(5, (await NextAsync()).Entry);
    }

    [Fact]
    public async Task An_event_that_cannot_be_read_is_not_skipped_and_the_service_is_not_ready()
    {
        await AppendAsync(1);
        await AppendAsync(2);
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            """
            update ingestion.mt_events set data = jsonb_build_object('entry', 0, 'kept', data), timestamp = now() - interval '1 hour'
            where seq_id = 1
            """
        );
        await using var app = ServiceHost.Build(ingestion, platform.Settings);
        await app.StartAsync();

        // The outbox either pauses at the first event, or goes past it and publishes the second.
        var daemon = app
            .Services.GetRequiredService<Marten.Events.Daemon.Coordination.IProjectionCoordinator>()
            .DaemonForMainDatabase();
        await TestTimeout.UntilAsync(async () => daemon.HasAnyPaused() || await channel.MessageCountAsync(Queue) > 0);
        Assert.Equal(0u, await channel.MessageCountAsync(Queue));
        Assert.Equal(
            HealthStatus.Unhealthy,
            (await new OutboxProgress(ingestion, database).CheckHealthAsync(new())).Status
        );

        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            "update ingestion.mt_events set data = data -> 'kept' where seq_id = 1"
        );
        Assert.Equal((1, 2), ((await NextAsync()).Entry, (await NextAsync()).Entry));
        await app.StopAsync();
    }

    [Fact]
    public async Task A_publish_that_times_out_is_tried_again_with_no_restart()
    {
        platform.Variables["MPI_PUBLISH_SECONDS"] = "1";
        StartReplica();
        await AppendAsync(1);
        await UntilRelayedAsync();
        var leaders = await LeadersAsync();

        bus.IsDown = true;
        bus.Cut();
        using (var attempts = new SpanCounter("ingestion relay"))
        {
            await AppendAsync(2);

            // With the broker unreachable, an attempt to publish can end only by failing.
            await TestTimeout.UntilAsync(() => attempts.Ended > 0);
        }

        await AppendAsync(3);
        bus.IsDown = false;

        await UntilRelayedAsync();
        Assert.Equal(leaders, await LeadersAsync());
        var received = new SortedSet<long>();
        while (received.Count < 3)
            received.Add((await NextAsync()).Entry);
        Assert.Equal([1, 2, 3], received);
    }

    [Fact]
    public async Task The_outbox_continues_without_a_restart_after_its_progress_is_changed_elsewhere()
    {
        await AppendAsync(1);
        await AppendAsync(2);
        StartReplica();
        await UntilRelayedAsync();
        var leaders = await LeadersAsync();

        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            "update ingestion.mt_event_progression set last_seq_id = 1 where name like 'relay:%'"
        );
        await AppendAsync(3);
        await UntilRelayedAsync();

        Assert.Equal(leaders, await LeadersAsync());
    }

    [Fact]
    public async Task Only_one_of_two_replicas_publishes_and_the_other_takes_over_when_it_stops()
    {
        StartReplica();
        await AppendAsync(1);
        await UntilRelayedAsync();
        StartReplica();
        await TestTimeout.UntilAsync(async () =>
            await channel.ConsumerCountAsync(Topology.QueueOf(Role.Ingestion)) == 2
        );
        await AppendAsync(2);
        await UntilRelayedAsync();
        Assert.Single(await LeadersAsync());

        await StopReplicaAsync();
        await AppendAsync(3);

        Assert.Equal((1, 2, 3), ((await NextAsync()).Entry, (await NextAsync()).Entry, (await NextAsync()).Entry));
    }

    [Fact]
    public async Task A_service_that_loses_the_broker_while_it_starts_waits_for_it()
    {
        bus.DisconnectOnBytes = "mpi.returns_error"u8.ToArray();
        await AppendAsync(1);
        StartReplica();

        await Task.WhenAny(replicas[0].Running, UntilRelayedAsync()).Unwrap();

        Assert.Null(bus.DisconnectOnBytes);
        Assert.Equal(1, (await NextAsync()).Entry);
    }

    [Fact]
    public async Task A_service_that_stops_while_it_reconnects_takes_no_more_messages()
    {
        await AppendAsync(1);
        StartReplica();
        StartReplica(new RiskService());
        await UntilRelayedAsync();
        await UntilConsumersAsync(Role.Risk, 1);
        await DisconnectAsync();
        await StopReplicaAsync();

        // Risk is still running, and lost its connection at the same moment. Once it has reconnected, twice, the stopped service
        // has had every chance to do the same.
        bus.IsDown = false;
        await UntilConsumersAsync(Role.Risk, 1);
        Assert.Equal(0u, await channel.ConsumerCountAsync(Topology.QueueOf(Role.Ingestion)));
        await DisconnectAsync();
        bus.IsDown = false;
        await UntilConsumersAsync(Role.Risk, 1);
        Assert.Equal(0u, await channel.ConsumerCountAsync(Topology.QueueOf(Role.Ingestion)));
    }

    public async ValueTask DisposeAsync()
    {
        while (replicas.Count > 0)
            await StopReplicaAsync();
        bus.Dispose();
        await broker.DisposeAsync();
        await store.DisposeAsync();
        await database.DisposeAsync();
        await platform.DisposeAsync();
    }

    private async Task DisconnectAsync()
    {
        bus.IsDown = true;
        bus.Cut();
        await UntilConsumersAsync(Role.Ingestion, 0);
        await UntilConsumersAsync(Role.Risk, 0);
    }

    private Task UntilConsumersAsync(Role role, uint count) =>
        TestTimeout.UntilAsync(async () => await channel.ConsumerCountAsync(Topology.QueueOf(role)) == count);

    private void StartReplica(ServiceDefinition? service = null)
    {
        var stop = new CancellationTokenSource();
        replicas.Add((stop, Task.Run(() => ServiceHost.RunAsync(service ?? ingestion, platform.Settings, stop.Token))));
    }

    private async Task StopReplicaAsync()
    {
        var (stop, running) = replicas[0];
        replicas.RemoveAt(0);
        await stop.CancelAsync();
        await running;
        stop.Dispose();
    }

    private async Task AppendAsync(long number, NpgsqlTransaction? transaction = null)
    {
        var entry = new JournalEntry
        {
            Number = number,
            Previous = 0,
            At = DateTimeOffset.UnixEpoch,
            By = "ann",
            Input = new RecalculationRequested(),
        };
        await using var session = transaction is null
            ? store.LightweightSession()
            : store.LightweightSession(Marten.Services.SessionOptions.ForTransaction(transaction));
        session.Events.StartStream($"stream-{number}", new EntryRecorded(entry.WithChainedHash("")));
        await session.SaveChangesAsync();
    }

    private Task UntilRelayedAsync() =>
        TestTimeout.UntilAsync(async () =>
            (await new OutboxProgress(ingestion, database).ReadAsync(TestTimeout.Token)).Unpublished == 0
        );

    /// <summary>
    /// The database sessions that hold the outbox's advisory lock. Sessions that hold the pollers' locks are excluded
    /// by their last query.
    /// </summary>
    private Task<List<string>> LeadersAsync() =>
        Sql.ColumnAsync(
            platform.OwnerConnectionString,
            """
            select pid from pg_locks join pg_stat_activity using (pid)
            where locktype = 'advisory' and objsubid = 1 and datname = current_database()
                and query not like '%is not null' and query not like '%hashtext%'
            """
        );

    private async Task<(long Entry, string? Id)> NextAsync()
    {
        BasicGetResult? message = null;
        await TestTimeout.UntilAsync(async () =>
            (message = await channel.BasicGetAsync(Queue, autoAck: true)) is not null
        );
        return (
            (long)JsonNode.Parse(message!.Body.Span)!["message"]!["entry"]!["number"]!,
            message.BasicProperties.MessageId
        );
    }
}
