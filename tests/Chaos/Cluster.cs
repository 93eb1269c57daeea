using System.Runtime.InteropServices;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.ChaosTests;

/// <summary>Two replicas of each service, each its own process, on private servers.</summary>
internal sealed class Cluster : IAsyncDisposable
{
    public const string Token = "the-first-token-of-the-run";

    private readonly Dictionary<string, (Role Role, Daemon Daemon)> replicas;
    private readonly ServerFolder folder;

    public Cluster(string directory)
    {
        Servers = new Installation(directory);
        folder = new ServerFolder(Directory.CreateDirectory(Servers.PathOf("replicas")).FullName);
        replicas = (
            from service in Roles.All
            from number in Enumerable.Range(1, 2)
            select (service.Role, Name: $"{service.Name}-{number}")
        ).ToDictionary(
            replica => replica.Name,
            replica => (replica.Role, new Daemon(replica.Name, folder, replica.Name))
        );
        Database = new TcpProxy(() => Servers.Postgres.Url.Port);
        Bus = new TcpProxy(() => Servers.RabbitMq.Url.Port);
        Portals = Replicas
            .Where(name => replicas[name].Role == Role.Portal)
            .ToDictionary(name => name, name => new Uri($"http://127.0.0.1:{folder.ChoosePort($"{name}.port")}/"));
    }

    /// <summary>
    /// The local installation. Only its servers are used, because the services run as separate replicas.
    /// </summary>
    public Installation Servers { get; }

    public TcpProxy Database { get; }

    public TcpProxy Bus { get; }

    public Dictionary<string, Uri> Portals { get; }

    public string[] Replicas => [.. replicas.Keys];

    public IEnumerable<string> StoppedReplicas => Replicas.Where(name => !replicas[name].Daemon.IsRunning);

    private Dictionary<string, string?> Variables =>
        new()
        {
            ["MPI_POSTGRES"] = new NpgsqlConnectionStringBuilder(Servers.Postgres.ServicesConnectionString)
            {
                Port = Database.Port,
            }.ToString(),
            ["MPI_AMQP"] = new UriBuilder(Servers.RabbitMq.Url) { Port = Bus.Port }
                .Uri
                .AbsoluteUri,
            ["MPI_DROP"] = Servers.PathOf("drop"),
            ["MPI_SECRET_KEY"] = "a secret for the run",
            ["MPI_FIRST_TOKEN"] = $"ann:{Token}",
            ["MPI_QUIET_SECONDS"] = "0.5",
            ["MPI_WEBHOOK_NETWORKS"] = "127.0.0.0/8",
            ["MASSTRANSIT_USAGE_TELEMETRY"] = "false",

            // Replicas are killed too soon to benefit from the optimising compiler, or to remove their diagnostic
            // sockets.
            ["DOTNET_TC_CallCounting"] = "0",
            ["DOTNET_EnableDiagnostics"] = "0",
        };

    public async Task StartAsync()
    {
        Directory.CreateDirectory(Servers.PathOf("drop"));
        await Task.WhenAll(
            MigrateAsync(),
            Servers.RabbitMq.StartAsync(TestTimeout.Token),
            Servers.Sftp.StartAsync(TestTimeout.Token)
        );
        await new Broker(new Settings(Variables.GetValueOrDefault)).DeclareAsync(TestTimeout.Token);
        await Task.WhenAll(Replicas.Select(LaunchAsync));
    }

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
        catch (NpgsqlException e) when (e.IsTransient)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Replicas.Except(StoppedReplicas).Select(KillAsync));
        await Servers.StopAsync();
        Database.Dispose();
        Bus.Dispose();
    }

    private static async Task SignalAsync(ServerFolder home, string name, string signal)
    {
        var process = ProcessIdentity.Parse(home.Read($"{name}.pid"))!;
        await process.SignalAsync(signal);
        await TestTimeout.UntilAsync(() => !process.IsAlive);
    }

    private Task KillAsync(string replica) => SignalAsync(folder, replica, "KILL");

    private async Task MigrateAsync()
    {
        await Servers.Postgres.StartAsync(TestTimeout.Token);
        await Roles.MigrateAsync(Servers.Settings, TestTimeout.Token);
    }

    private Task LaunchAsync(string replica)
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
        var variables = new Dictionary<string, string?>(Variables)
        {
            ["MPI_URLS"] = Portals.GetValueOrDefault(replica)?.AbsoluteUri,
        };
        var command = Programs.Command(dotnet, typeof(Tool).Assembly.Location, "serve", $"{replicas[replica].Role}");
        return replicas[replica]
            .Daemon.StartAsync(
                () => command.WithEnvironmentVariables(variables),
                _ => Task.FromResult(true),
                TestTimeout.Token
            );
    }
}
