using DotNet.Testcontainers.Configurations;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Npgsql;
using RabbitMQ.Client;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

[assembly: AssemblyFixture(typeof(Mpi.EndToEndTests.SharedServers))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace Mpi.EndToEndTests;

/// <summary>
/// The PostgreSQL and RabbitMQ servers that the tests share. They run in containers if Docker is available and
/// <c>MPI_SERVERS</c> is not set, and as local processes otherwise.
/// </summary>
public sealed class SharedServers : IAsyncLifetime
{
    private const string Template = "migrated";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("mpi-backbone-");
    private readonly List<Func<Task>> stops = [];
    private string owner = "";
    private string services = "";

    public Uri Amqp { get; private set; } = null!;

    public Uri SubscriberAmqp { get; private set; } = null!;

    public Uri BrokerManagementUrl { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        await (
            TestcontainersSettings.OS.DockerEndpointAuthConfig is null || ServerPrefix.Configured is not null
                ? StartPrivateServersAsync()
                : StartContainersAsync()
        );
        await Sql.ExecuteAsync(owner, $"create database {Template}");
        await Roles.MigrateAsync(new Settings(DatabaseSettingsFor(Template).GetValueOrDefault), TestTimeout.Token);
    }

    /// <summary>The settings for a database's owner, the shared role and each service's own role.</summary>
    public Dictionary<string, string?> DatabaseSettingsFor(string database)
    {
        var settings = Enum.GetValues<Role>()
            .ToDictionary(Settings.PostgresSettingOf, string? (role) =>
                new NpgsqlConnectionStringBuilder(ServicesConnectionFor(database))
                {
                    Username = $"mpi_{Topology.NameOf(role)}",
                }.ToString()
            );
        settings["MPI_POSTGRES"] = ServicesConnectionFor(database);
        settings["MPI_POSTGRES_OWNER"] = OwnerConnectionFor(database);
        return settings;
    }

    public string OwnerConnectionFor(string database) =>
        new NpgsqlConnectionStringBuilder(owner) { Database = database, Pooling = false }.ToString();

    public string ServicesConnectionFor(string database) =>
        new NpgsqlConnectionStringBuilder(services) { Database = database }.ToString();

    /// <summary>
    /// Creates a new database for a test and empties the queues. Queue names are fixed, so the tests that use these
    /// servers run one at a time.
    /// </summary>
    public async Task<string> ResetAsync(bool migrated = true)
    {
        var database = $"test_{Guid.NewGuid():N}";
        await Sql.ExecuteAsync(owner, $"create database {database} template {(migrated ? Template : "template0")}");
        await new Broker(new Settings(_ => Amqp.AbsoluteUri)).DeclareAsync(TestTimeout.Token);
        await using var connection = await new ConnectionFactory { Uri = Amqp }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        foreach (var role in Enum.GetValues<Role>())
        {
            foreach (
                var queue in new[]
                {
                    Topology.QueueOf(role),
                    Topology.ErrorQueueOf(role),
                    Topology.SkippedQueueOf(role),
                    Topology.RequestQueueOf(role),
                }
            )
                await channel.QueuePurgeAsync(queue);
        }

        return database;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(stops.Select(stop => stop()));
        folder.Delete(recursive: true);
    }

    private async Task StartPrivateServersAsync()
    {
        var postgres = new PostgresServer(Path.Combine(folder.FullName, "postgres"));
        var rabbit = new RabbitMqServer(Path.Combine(folder.FullName, "rabbitmq"));
        stops.AddRange(() => postgres.StopAsync(default), () => rabbit.StopAsync(default));
        await Task.WhenAll(postgres.StartAsync(TestTimeout.Token), rabbit.StartAsync(TestTimeout.Token));
        (owner, services, Amqp) = (postgres.OwnerConnectionString, postgres.ServicesConnectionString, rabbit.Url);
        (SubscriberAmqp, BrokerManagementUrl) = (rabbit.SubscriberUrl, rabbit.ManagementUrl!);
    }

    private async Task StartContainersAsync()
    {
        var password = $"{Guid.NewGuid():N}";
        var postgres = new PostgreSqlBuilder("postgres:17")
            .WithPassword(password)
            .WithCommand("-c", "max_connections=300")
            .WithCreateParameterModifier(OnLoopback)
            .Build();
        var rabbit = new RabbitMqBuilder("rabbitmq:4.1-management")
            .WithPortBinding(15672, assignRandomHostPort: true)
            .WithPassword(password)
            .WithCreateParameterModifier(OnLoopback)
            .Build();
        stops.AddRange(() => postgres.DisposeAsync().AsTask(), () => rabbit.DisposeAsync().AsTask());
        await Task.WhenAll(postgres.StartAsync(), rabbit.StartAsync());

        (owner, Amqp) = (postgres.GetConnectionString(), new Uri(rabbit.GetConnectionString()));
        services = new NpgsqlConnectionStringBuilder(owner) { Username = "mpi_services" }.ToString();
        await Sql.ExecuteAsync(
            owner,
            $"create role mpi_services login password '{password}' in role pg_read_all_stats"
        );

        const string Subscriber = BrokerLogins.Subscriber,
            Own = BrokerLogins.SubscribersOwn;
        await rabbit.ExecAsync(["rabbitmqctl", "add_user", Subscriber, password]);
        await rabbit.ExecAsync(["rabbitmqctl", "set_permissions", Subscriber, Own, Own, BrokerLogins.SubscriberReads]);
        SubscriberAmqp = new UriBuilder(Amqp) { UserName = Subscriber }.Uri;
        BrokerManagementUrl = new UriBuilder("http", Amqp.Host, rabbit.GetMappedPublicPort(15672)).Uri;

        static void OnLoopback(Docker.DotNet.Models.CreateContainerParameters container)
        {
            foreach (var binding in container.HostConfig!.PortBindings!.Values.SelectMany(bindings => bindings))
                binding.HostIP = "127.0.0.1";
        }
    }
}
