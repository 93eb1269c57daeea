using System.Collections.Concurrent;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.ChaosTests;

/// <summary>Two replicas of each service, each its own process, on private servers.</summary>
internal sealed class Cluster : IAsyncDisposable
{
    public const string Token = "the-first-token-of-the-run";

    public static readonly TimeSpan FailoverTime = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, (Role Role, int Number, Daemon Daemon)> replicas;
    private readonly Dictionary<string, Uri> portalUrls;
    private readonly ServerFolder folder;
    private readonly string signingKey = PrivateSigningKey.Generate().Export();

    /// <summary>The replicas that have been launched, and not killed since.</summary>
    private readonly ConcurrentDictionary<string, ProcessIdentity> launched = [];

    /// <summary>Null once the cluster runs the current version.</summary>
    private string? releasedTool;

    /// <param name="releasedTool">
    /// The released version's <c>mpi.dll</c>, if the cluster is to start on that version, with one replica of each service.
    /// </param>
    public Cluster(string directory, string? releasedTool)
    {
        this.releasedTool = releasedTool;
        Servers = new Installation(directory);
        Disk = new DatabaseDisk(Servers.PathOf("postgres"));
        folder = new ServerFolder(Directory.CreateDirectory(Servers.PathOf("replicas")).FullName);
        replicas = (
            from role in Enum.GetValues<Role>()
            from number in Enumerable.Range(1, 2)
            let name = ReplicaOf(role, number)
            select (name, (role, number, new Daemon(name, folder, name)))
        ).ToDictionary();
        Database = new TcpProxy(() => Servers.Postgres.Url.Port);
        Bus = new TcpProxy(() => Servers.RabbitMq.Url.Port);
        portalUrls = replicas
            .Keys.Where(name => replicas[name].Role == Role.Portal)
            .ToDictionary(name => name, name => new Uri($"http://127.0.0.1:{folder.ChoosePort($"{name}.port")}/"));
    }

    /// <summary>
    /// The local installation. Only its servers are used, because the services run as separate replicas.
    /// </summary>
    public Installation Servers { get; }

    public TcpProxy Database { get; }

    public TcpProxy Bus { get; }

    public DatabaseDisk Disk { get; }

    public Dictionary<string, Uri> Portals => portalUrls.IntersectBy(Replicas, portal => portal.Key).ToDictionary();

    public string[] Replicas => [.. replicas.Keys.Where(name => releasedTool is null || replicas[name].Number == 1)];

    /// <summary>The replicas that have ended without being killed.</summary>
    public IEnumerable<string> CrashedReplicas =>
        from replica in launched
        where !replica.Value.IsAlive && launched.Contains(replica)
        select replica.Key;

    private Dictionary<string, string?> Variables =>
        new()
        {
            ["MPI_AMQP"] = new UriBuilder(Servers.RabbitMq.Url) { Port = Bus.Port }
                .Uri
                .AbsoluteUri,
            [BrokerManagement.Setting] = Servers.RabbitMq.ManagementUrl?.AbsoluteUri,
            ["MPI_FAILOVER_SECONDS"] = $"{FailoverTime.TotalSeconds}",
            ["MPI_DROP"] = Servers.PathOf("drop"),
            ["MPI_SECRET_KEY"] = "a secret for the run",
            ["MPI_SIGNING_KEY"] = signingKey,
            ["MPI_FIRST_TOKEN"] = $"ann:{Token}",
            ["MPI_QUIET_SECONDS"] = "0.5",
            ["MPI_WEBHOOK_NETWORKS"] = "127.0.0.0/8",
            ["MASSTRANSIT_USAGE_TELEMETRY"] = "false",

            // Replicas are killed too soon to benefit from the optimising compiler, or to remove their diagnostic
            // sockets.
            ["DOTNET_TC_CallCounting"] = "0",
            ["DOTNET_EnableDiagnostics"] = "0",
        };

    public static string ReplicaOf(Role service, int number) => $"{Topology.NameOf(service)}-{number}";

    public async Task StartAsync()
    {
        Directory.CreateDirectory(Servers.PathOf("drop"));
        await Disk.TryMountAsync();
        await Task.WhenAll(
            MigrateAsync(),
            Servers.RabbitMq.StartAsync(TestTimeout.Token),
            Servers.Sftp.StartAsync(TestTimeout.Token)
        );
        await Task.WhenAll(Replicas.Select(LaunchAsync));
    }

    /// <summary>Migrates the database with the current version, and launches that version's replicas.</summary>
    public async Task UpgradeAsync()
    {
        releasedTool = null;
        await MigrateAsync();
        await Task.WhenAll(Replicas.Select(LaunchAsync));
    }

    public ProcessIdentity ProcessOf(string replica) => ProcessIdentity.Parse(folder.Read($"{replica}.pid"))!;

    public async Task LaunchAsync(string replica)
    {
        var (role, _, daemon) = replicas[replica];
        var variables = Variables;
        variables["MPI_URLS"] = portalUrls.GetValueOrDefault(replica)?.AbsoluteUri;

        // The released version's services share a database role. A current replica is told only of its own.
        var (setting, connection) = releasedTool is null
            ? (Settings.PostgresSettingOf(role), Servers.Postgres.ServiceSettings[Settings.PostgresSettingOf(role)])
            : ("MPI_POSTGRES", Servers.Postgres.ServicesConnectionString);
        variables[setting] = new NpgsqlConnectionStringBuilder(connection) { Port = Database.Port }.ToString();

        var tool = releasedTool ?? typeof(Tool).Assembly.Location;
        var command = Programs.Command(Programs.Dotnet, tool, "serve", $"{role}").WithEnvironmentVariables(variables);
        await daemon.StartAsync(() => command, _ => Task.FromResult(true), TestTimeout.Token);
        launched[replica] = ProcessOf(replica);
    }

    /// <remarks>SIGKILL also ends a replica that is frozen.</remarks>
    public Task KillAsync(string replica)
    {
        launched.TryRemove(replica, out _);
        return SignalAsync(folder, replica, "KILL");
    }

    public Task KillAllAsync() =>
        Task.WhenAll(replicas.Keys.Where(name => replicas[name].Daemon.IsRunning).Select(KillAsync));

    /// <summary>Kills a replica and starts it again, as an orchestrator would.</summary>
    public async Task ReplaceAsync(string replica)
    {
        await KillAsync(replica);
        await LaunchAsync(replica);
    }

    /// <summary>Ends a server with no shutdown, so that it must recover from its log.</summary>
    public Task CrashAsync(string server, string signal) =>
        SignalAsync(new ServerFolder(Servers.PathOf(server)), server, signal);

    public async Task OnBrokerAsync(Func<IChannel, Task> work)
    {
        var factory = new ConnectionFactory { Uri = Servers.RabbitMq.Url, AutomaticRecoveryEnabled = false };
        await using var connection = await factory.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        await work(channel);
    }

    /// <summary>Runs SQL as the database's owner, on a new connection, because a restart breaks the pooled ones.</summary>
    public async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection($"{Servers.Postgres.OwnerConnectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    /// <returns>The row count of each source, or null while PostgreSQL is unavailable.</returns>
    public async Task<long[]?> CountAsync(params IEnumerable<string> sources)
    {
        try
        {
            await using var connection = new NpgsqlConnection(Servers.Postgres.OwnerConnectionString);
            await connection.OpenAsync();
            await using var command = new NpgsqlCommand(
                $"select array[{string.Join(", ", sources.Select(source => $"(select count(*) from {source})"))}]",
                connection
            );
            return (long[]?)await command.ExecuteScalarAsync();
        }
        catch (NpgsqlException e) when (TransientFailures.IsTransient(e))
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await KillAllAsync();
            await Servers.StopAsync();
        }
        finally
        {
            await Disk.UnmountAsync();
        }

        Database.Dispose();
        Bus.Dispose();
    }

    private static async Task SignalAsync(ServerFolder home, string name, string signal)
    {
        var process = ProcessIdentity.Parse(home.Read($"{name}.pid"))!;
        await process.SignalAsync(signal);
        await TestTimeout.UntilAsync(() => !process.IsAlive);
    }

    private async Task MigrateAsync()
    {
        await Servers.Postgres.StartAsync(TestTimeout.Token);
        if (releasedTool is null)
        {
            await Roles.MigrateAsync(Servers.Settings, TestTimeout.Token);
            return;
        }

        var variables = new Dictionary<string, string?>
        {
            ["MPI_POSTGRES"] = Servers.Postgres.ServicesConnectionString,
            ["MPI_POSTGRES_OWNER"] = Servers.Postgres.OwnerConnectionString,
        };
        await Programs
            .Command(Programs.Dotnet, releasedTool, "migrate")
            .WithEnvironmentVariables(variables)
            .RunAsync("migrate with the released version", TestTimeout.Token);
    }
}
