using Mpi.Hosting;
using Npgsql;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>A private PostgreSQL on loopback, with one database, its owner, and a role for each service.</summary>
internal sealed class PostgresServer
{
    private const string Database = "mpi";
    private const string Owner = "mpi_owner";
    private const string Services = "mpi_services";
    private const string PortFile = "port";

    private readonly ServerFolder folder;
    private readonly PostgresCluster cluster;
    private readonly Daemon daemon;

    public PostgresServer(string folder)
    {
        this.folder = new ServerFolder(folder);
        cluster = new PostgresCluster(this.folder.PathOf("data"));
        // SIGINT is the "fast" shutdown, which does not wait for clients to leave.
        daemon = new Daemon("PostgreSQL", this.folder, "postgres", stopSignal: "INT");
    }

    public bool IsRunning => daemon.IsRunning;

    /// <summary>Connects as the superuser.</summary>
    public string OwnerConnectionString => ConnectionString(Owner);

    /// <summary>Each service's own connection string, by the name of its setting. The migration creates these roles.</summary>
    public Dictionary<string, string> ServiceSettings =>
        Enum.GetValues<Role>()
            .Where(service => File.Exists(folder.PathOf(PasswordFile(RoleOf(service)))))
            .ToDictionary(Settings.PostgresSettingOf, service => ConnectionString(RoleOf(service)));

    /// <summary>Connects as the role that all services shared in version 1.0.0. After a migration it can only read.</summary>
    public string ServicesConnectionString => ConnectionString(Services);

    /// <summary>The same connection, in the form that <c>psql</c> takes.</summary>
    public Uri Url =>
        new(
            $"postgresql://{Services}:{folder.Read(PasswordFile(Services))}@127.0.0.1:{folder.ReadPort(PortFile)}/{Database}"
        );

    public Task StartAsync(CancellationToken cancellationToken) =>
        folder.WithLockAsync(
            async () =>
            {
                if (!cluster.Exists)
                    await CreateAsync(cancellationToken);

                foreach (var file in Enum.GetValues<Role>().Select(service => PasswordFile(RoleOf(service))))
                {
                    if (!File.Exists(folder.PathOf(file)))
                        folder.GenerateSecret(file);
                }

                await daemon.StartAsync(Configure, IsReadyAsync, cancellationToken);
            },
            cancellationToken
        );

    public Task StopAsync(CancellationToken cancellationToken) =>
        folder.Exists
            ? folder.WithLockAsync(() => daemon.StopAsync(cancellationToken), cancellationToken)
            : Task.CompletedTask;

    private static string RoleOf(Role service) => $"mpi_{Topology.NameOf(service)}";

    private static string PasswordFile(string role) => $"{role}.password";

    private Task CreateAsync(CancellationToken cancellationToken)
    {
        var ownerPassword = folder.GenerateSecret(PasswordFile(Owner));
        var servicesPassword = folder.GenerateSecret(PasswordFile(Services));
        var statements = $"""
            SET password_encryption = 'scram-sha-256'
            ALTER ROLE {Owner} PASSWORD '{ownerPassword}'
            CREATE ROLE {Services} LOGIN PASSWORD '{servicesPassword}' IN ROLE pg_read_all_stats
            CREATE DATABASE {Database}
            """;
        return cluster.CreateAsync(Owner, statements, cancellationToken);
    }

    private Command Configure()
    {
        cluster.RemoveStaleLock();

        // The Unix socket is disabled, because its path is limited to about 100 bytes and the data folder's may be
        // longer.
        return cluster.Command(
            "postgres",
            "--listen_addresses=127.0.0.1",
            $"--port={folder.ChoosePort(PortFile)}",
            "--unix_socket_directories=",
            "--max_connections=300",
            "--timezone=UTC"
        );
    }

    private async Task<bool> IsReadyAsync(CancellationToken cancellationToken)
    {
        await using var connection = new NpgsqlConnection($"{OwnerConnectionString};Pooling=false");
        try
        {
            await connection.OpenAsync(cancellationToken);
            return true;
        }
        catch (PostgresException e) when (!e.IsTransient)
        {
            throw daemon.Failure($"refused its owner: {e.MessageText}", e);
        }
        catch (NpgsqlException)
        {
            return false;
        }
    }

    private string ConnectionString(string role) =>
        new NpgsqlConnectionStringBuilder
        {
            Host = "127.0.0.1",
            Port = folder.ReadPort(PortFile),
            Database = Database,
            Username = role,
            Password = folder.Read(PasswordFile(role)),
            // The server supports neither TLS nor GSS. Negotiating them would cost a round trip and a search for
            // Kerberos libraries.
            SslMode = SslMode.Disable,
            GssEncryptionMode = GssEncryptionMode.Disable,
        }.ConnectionString;
}
