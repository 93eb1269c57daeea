using System.Runtime.InteropServices;
using Mpi.Hosting;
using Mpi.Servers;
using Mpi.Servers.Processes;
using Npgsql;

namespace Mpi.Chaos;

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
        replicas = (from service in Roles.All from number in Enumerable.Range(1, 2) select (service.Role, Name: $"{service.Name}-{number}"))
            .ToDictionary(replica => replica.Name, replica => (replica.Role, new Daemon(replica.Name, folder, replica.Name)));
        Database = new Wire(() => Servers.Postgres.Url.Port);
        Bus = new Wire(() => Servers.RabbitMq.Url.Port);
        Portals = [.. replicas.Where(replica => replica.Value.Role == Role.Portal).Select(replica => PortalOf(replica.Key, choose: true))];
    }

    /// <summary>Only its servers are used, and not its one process for all services.</summary>
    public Installation Servers { get; }

    public Wire Database { get; }

    public Wire Bus { get; }

    public Uri[] Portals { get; }

    public IEnumerable<string> Replicas => replicas.Keys;

    private Dictionary<string, string?> Variables => new()
    {
        ["MPI_POSTGRES"] = new NpgsqlConnectionStringBuilder(Servers.Postgres.ServicesConnectionString) { Port = Database.Port }.ToString(),
        ["MPI_AMQP"] = new UriBuilder(Servers.RabbitMq.Url) { Port = Bus.Port }.Uri.AbsoluteUri,
        ["MPI_DROP"] = Servers.PathOf("drop"),
        ["MPI_SECRET_KEY"] = "a secret for the run",
        ["MPI_FIRST_TOKEN"] = $"ann:{Token}",
        ["MPI_QUIET_SECONDS"] = "1",
    };

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        Directory.CreateDirectory(Servers.PathOf("drop"));
        await Task.WhenAll(
            Servers.Postgres.StartAsync(cancellationToken), Servers.RabbitMq.StartAsync(cancellationToken),
            Servers.Sftp.StartAsync(cancellationToken));
        await Roles.MigrateAsync(
            new Settings(Variables.GetValueOrDefault)
                .With("MPI_POSTGRES_OWNER", Servers.Postgres.OwnerConnectionString), cancellationToken);
        await ReviveAsync(cancellationToken);
    }

    /// <summary>Starts every replica that is not running, as an orchestrator would.</summary>
    /// <returns>Their names.</returns>
    public async Task<List<string>> ReviveAsync(CancellationToken cancellationToken)
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
        var dead = replicas.Where(replica => !replica.Value.Daemon.IsRunning).ToList();
        foreach (var (name, (role, daemon)) in dead)
        {
            var variables = new Dictionary<string, string?>(Variables) { ["MPI_URLS"] = role == Role.Portal ? $"{PortalOf(name)}" : null };
            await daemon.StartAsync(
                () => Programs.Command(dotnet, typeof(Tool).Assembly.Location, "serve", $"{role}").WithEnvironmentVariables(variables),
                _ => Task.FromResult(true),
                cancellationToken);
        }

        return dead.ConvertAll(replica => replica.Key);
    }

    public async Task KillAsync(string replica)
    {
        var process = ProcessIdentity.Parse(folder.Read($"{replica}.pid"))!;
        await process.SignalAsync("KILL");
        while (process.IsAlive)
            await Task.Delay(20);
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Replicas.Where(replica => replicas[replica].Daemon.IsRunning).Select(KillAsync));
        await Servers.StopAsync();
        Database.Dispose();
        Bus.Dispose();
    }

    private Uri PortalOf(string replica, bool choose = false) =>
        new($"http://127.0.0.1:{(choose ? folder.ChoosePort($"{replica}.port") : folder.ReadPort($"{replica}.port"))}/");
}
