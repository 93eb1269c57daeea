using System.Net;
using System.Net.Sockets;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>A private RabbitMQ node on loopback, with two logins and an Erlang port mapper (epmd) of its own.</summary>
internal sealed class RabbitMqServer
{
    private const string PasswordFile = "password";
    private const string SubscriberPasswordFile = "subscriber.password";
    private const string PortFile = "port";
    private const string ManagementPortFile = "management.port";
    private const string MapperPortFile = "epmd.port";
    private const string FirstStartMarkerFile = "first-start-unfinished";

    private readonly ServerFolder folder;
    private readonly Daemon mapper;
    private readonly Daemon broker;

    public RabbitMqServer(string folder)
    {
        this.folder = new ServerFolder(folder);
        // By default, Erlang would start an epmd that listens on every interface, and would never stop it.
        mapper = new Daemon("RabbitMQ's port mapper", this.folder, "epmd");
        broker = new Daemon("RabbitMQ", this.folder, "rabbitmq");
    }

    public bool IsRunning => broker.IsRunning;

    public Uri Url => UrlOf(BrokerLogins.Services, PasswordFile);

    /// <summary>The URL for subscribers, whose user can only read published releases.</summary>
    public Uri SubscriberUrl => UrlOf(BrokerLogins.Subscriber, SubscriberPasswordFile);

    /// <summary>The management API's address. Null for a broker that an earlier version started.</summary>
    public Uri? ManagementUrl =>
        File.Exists(folder.PathOf(ManagementPortFile))
            ? new($"http://127.0.0.1:{folder.ReadPort(ManagementPortFile)}/")
            : null;

    private string DataDirectory => folder.PathOf("data");

    public Task StartAsync(CancellationToken cancellationToken) =>
        folder.WithLockAsync(
            async () =>
            {
                try
                {
                    await mapper.StartAsync(ConfigureMapper, IsMapperReadyAsync, cancellationToken);
                    await broker.StartAsync(ConfigureBroker, IsBrokerReadyAsync, cancellationToken);
                    File.Delete(folder.PathOf(FirstStartMarkerFile));
                }
                finally
                {
                    if (!broker.IsRunning)
                        await mapper.StopAsync(CancellationToken.None);
                }
            },
            cancellationToken
        );

    public Task StopAsync(CancellationToken cancellationToken) =>
        !folder.Exists
            ? Task.CompletedTask
            : folder.WithLockAsync(
                async () =>
                {
                    await broker.StopAsync(cancellationToken);
                    await mapper.StopAsync(cancellationToken);
                },
                cancellationToken
            );

    private Uri UrlOf(string user, string passwordFile) =>
        new($"amqp://{user}:{folder.Read(passwordFile)}@127.0.0.1:{folder.ReadPort(PortFile)}/");

    private Command ConfigureMapper() =>
        Programs.Command(
            Programs.FindServer("epmd", "/opt/homebrew/opt/erlang/bin", "/usr/local/opt/erlang/bin"),
            "-address",
            "127.0.0.1",
            "-port",
            $"{folder.ChoosePort(MapperPortFile)}"
        );

    private Command ConfigureBroker()
    {
        // A node that was interrupted while creating its tables may never start again. It holds no data yet, so its
        // directory is deleted.
        if (File.Exists(folder.PathOf(FirstStartMarkerFile)) && Directory.Exists(DataDirectory))
            Directory.Delete(DataDirectory, recursive: true);

        if (!Directory.Exists(DataDirectory))
        {
            folder.Write(FirstStartMarkerFile, "");
            folder.GenerateSecret(PasswordFile);
            folder.GenerateSecret(".erlang.cookie");
        }

        if (!File.Exists(folder.PathOf(SubscriberPasswordFile)))
            folder.GenerateSecret(SubscriberPasswordFile);

        // When it has definitions to import, RabbitMQ does not create its default guest user.
        folder.Write(
            "definitions.json",
            BrokerLogins.Definitions(folder.Read(PasswordFile), folder.Read(SubscriberPasswordFile))
        );

        folder.Write("enabled_plugins", "[rabbitmq_management].");

        // The configuration is written as Erlang terms, because translating a rabbitmq.conf would slow every start.
        folder.Write(
            "rabbitmq.config",
            $$"""
            [{rabbit, [
              {tcp_listeners, [{"127.0.0.1", {{folder.ChoosePort(PortFile)}}}]},
              {load_definitions, "definitions.json"}
            ]},
            {rabbitmq_management, [
              {tcp_config, [{ip, "127.0.0.1"}, {port, {{folder.ChoosePort(ManagementPortFile)}}}]}
            ]},
            {rabbitmq_management_agent, [{disable_metrics_collector, true}]}].
            """
        );

        // Debian's rabbitmq-server on the PATH is a wrapper that switches to the system's account and folders.
        var script = Programs.FindServer("rabbitmq-server", "/usr/lib/rabbitmq/bin");
        return Programs.Command("env", [.. BrokerEnvironment(Home()), script]).WithWorkingDirectory(folder.FullPath);
    }

    /// <summary>
    /// The folder's path as RabbitMQ should see it. RabbitMQ puts the path into shell commands unquoted, so on Linux it
    /// gets an alias with no special characters.
    /// </summary>
    private string Home()
    {
        if (OperatingSystem.IsLinux())
            return "/proc/self/cwd";

        const string ShellSyntax = "'\"`$;&|<>()\\";
        return folder.FullPath.Any(ShellSyntax.Contains)
            ? throw new ServerException(
                $"RabbitMQ cannot run in {folder.FullPath}. Choose a path without any of {ShellSyntax}"
            )
            : folder.FullPath;
    }

    /// <summary>
    /// Overrides every path that the node would otherwise look for in the system's folders, including those of files
    /// that are never created.
    /// </summary>
    private string[] BrokerEnvironment(string home) =>
        [
            $"HOME={home}",
            "RABBITMQ_NODENAME=mpi@localhost",
            $"RABBITMQ_CONF_ENV_FILE={home}/rabbitmq-env.conf",
            $"RABBITMQ_CONFIG_FILE={home}/rabbitmq.config",
            $"RABBITMQ_ADVANCED_CONFIG_FILE={home}/advanced.config",
            $"RABBITMQ_ENABLED_PLUGINS_FILE={home}/enabled_plugins",
            $"RABBITMQ_MNESIA_BASE={home}/data",
            $"RABBITMQ_LOG_BASE={home}",
            "RABBITMQ_LOGS=-",
            "RABBITMQ_LOG=warning,-color",
            $"RABBITMQ_DIST_PORT={folder.ChoosePort("distribution.port")}",
            $"ERL_EPMD_PORT={folder.ReadPort(MapperPortFile)}",
            "ERL_EPMD_ADDRESS=127.0.0.1",
            "ERL_CRASH_DUMP_SECONDS=0",
            // These also reach the short-lived nodes that RabbitMQ starts while it boots.
            "ERL_FLAGS=-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}",
            // These replace the defaults, which pin schedulers to cores and reserve room for a million processes. Idle
            // schedulers spin only briefly, to leave CPU for the services. With no spinning at all, a start takes a
            // quarter longer.
            "RABBITMQ_SERVER_ERL_ARGS=+sbwt very_short +sbwtdcpu none +sbwtdio very_short",
            // Makes the start script become the Erlang VM, instead of staying as its parent.
            "RUNNING_UNDER_SYSTEMD=true",
        ];

    private async Task<bool> IsMapperReadyAsync(CancellationToken cancellationToken)
    {
        using var client = new TcpClient(AddressFamily.InterNetwork);
        try
        {
            await client.ConnectAsync(IPAddress.Loopback, folder.ReadPort(MapperPortFile), cancellationToken);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private async Task<bool> IsBrokerReadyAsync(CancellationToken cancellationToken)
    {
        try
        {
            await using var connection = await new ConnectionFactory { Uri = Url }.CreateConnectionAsync(
                cancellationToken
            );
            await connection.CloseAsync(cancellationToken);
            return true;
        }
        catch (BrokerUnreachableException e) when (e.InnerException is AuthenticationFailureException)
        {
            throw broker.Failure($"refused the password in {folder.PathOf(PasswordFile)}", e);
        }
        catch (BrokerUnreachableException)
        {
            return false;
        }
    }
}
