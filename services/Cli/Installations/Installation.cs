using System.Collections;
using System.Diagnostics;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Ingestion.Host;
using Mpi.Publication.Domain;

namespace Mpi.Cli;

/// <summary>
/// A local installation: a data folder with its own PostgreSQL, RabbitMQ and SFTP servers, and one process that hosts
/// all the services.
/// </summary>
internal sealed class Installation
{
    public static readonly Option<string?> DataOption = CommandSyntax.Option<string?>(
        "--data",
        "The folder of a local installation. The default is MPI_DATA, or ~/.local/share/mpi."
    );

    private const string PortFile = "portal.port";
    private const string TokenFile = "token";
    private const string KeyFile = "secret_key";

    private static readonly TimeSpan SigningKeyWait = TimeSpan.FromSeconds(15);

    private readonly ServerFolder platform;
    private readonly Daemon host;

    public Installation(string folder)
    {
        Folder = Path.GetFullPath(folder);
        platform = new ServerFolder(PathOf("platform"));
        host = new Daemon("The platform", platform, "platform");
        SigningKey = new SigningKeyFile(platform);
        Postgres = new PostgresServer(PathOf("postgres"));
        RabbitMq = new RabbitMqServer(PathOf("rabbitmq"));
        Sftp = new SftpServer(PathOf("sshd"), new DropFolder(PathOf("drop")).AuthorizedKeysFile);
    }

    public static IEnumerable<string> Subfolders => ["platform", "postgres", "rabbitmq", "sshd", "drop"];

    public string Folder { get; }

    public SigningKeyFile SigningKey { get; }

    public PostgresServer Postgres { get; }

    public RabbitMqServer RabbitMq { get; }

    public SftpServer Sftp { get; }

    public bool IsRunning => host.IsRunning;

    public Uri PortalUrl => new($"http://127.0.0.1:{platform.ReadPort(PortFile)}/");

    /// <summary>
    /// The administrator's API token. It is named after the operating system account that runs the installation.
    /// </summary>
    public string Token => platform.Read(TokenFile);

    public Settings Settings =>
        new(name =>
            name switch
            {
                "MPI_POSTGRES" => Postgres.ServicesConnectionString,
                "MPI_POSTGRES_OWNER" => Postgres.OwnerConnectionString,
                "MPI_AMQP" => RabbitMq.Url.AbsoluteUri,
                BrokerManagement.Setting => RabbitMq.ManagementUrl?.AbsoluteUri,
                "MPI_DROP" => PathOf("drop"),
                "MPI_SECRET_KEY" => platform.Read(KeyFile),
                ReleaseSigner.Setting => SigningKey.Read(),
                "MPI_FIRST_TOKEN" => $"{Environment.UserName}:{Token}",
                "MPI_LOCAL" => "true",
                "MPI_WEBHOOK_NETWORKS" => Environment.GetEnvironmentVariable(name) ?? "127.0.0.0/8,::1/128",
                "MPI_URLS" => null,
                _ when Postgres.ServiceSettings.TryGetValue(name, out var connection) => connection,
                _ => Environment.GetEnvironmentVariable(name),
            }
        );

    /// <summary>The folder given by <c>--data</c> or <c>MPI_DATA</c>, or null if neither is set.</summary>
    public static string? ChosenFolder(CommandContext context) =>
        (context.Get(DataOption) ?? Environment.GetEnvironmentVariable("MPI_DATA")) switch
        {
            "" => throw new UsageException("The data folder's name is empty. Name a folder."),
            var folder => folder,
        };

    private static string DefaultFolder =>
        Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "mpi"
        );

    public static Installation For(CommandContext context) => new(ChosenFolder(context) ?? DefaultFolder);

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>
    /// Starts every server that is not running. If that fails and the platform was not already running, stops them all
    /// again.
    /// </summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var wasRunning = IsRunning;
        using var cancelAll = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        try
        {
            await Task.WhenAll(
                StartOrCancelOthersAsync(RabbitMq.StartAsync),
                StartOrCancelOthersAsync(Sftp.StartAsync),
                StartOrCancelOthersAsync(StartHostAsync)
            );
        }
        catch when (!wasRunning)
        {
            await StopAsync();
            throw;
        }

        async Task StartOrCancelOthersAsync(Func<CancellationToken, Task> start)
        {
            try
            {
                await start(cancelAll.Token);
            }
            catch
            {
                await cancelAll.CancelAsync();
                throw;
            }
        }
    }

    /// <remarks>It cannot be cancelled, because it is also the clean-up after a cancellation.</remarks>
    public async Task StopAsync()
    {
        var noCancellation = CancellationToken.None;
        await Task.WhenAll(
            Sftp.StopAsync(noCancellation),
            platform.Exists
                ? platform.WithLockAsync(() => host.StopAsync(noCancellation), noCancellation)
                : Task.CompletedTask
        );
        await Task.WhenAll(RabbitMq.StopAsync(noCancellation), Postgres.StopAsync(noCancellation));
    }

    private async Task StartHostAsync(CancellationToken cancellationToken)
    {
        await Postgres.StartAsync(cancellationToken);
        await platform.WithLockAsync(
            () => host.StartAsync(ConfigureHost, IsHostReadyAsync, cancellationToken),
            cancellationToken
        );
        await WaitForSigningKeyAsync(cancellationToken);
    }

    /// <summary>
    /// Waits briefly for the first key to be published, so that the next command can use it. If it is not, the platform
    /// keeps running and its status says why.
    /// </summary>
    private async Task WaitForSigningKeyAsync(CancellationToken cancellationToken)
    {
        using var portal = new PortalClient(PortalUrl, Token, cancellationToken);
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < SigningKeyWait && await portal.GetAsync<List<SigningKeyDetails>>("signing-keys") is [])
            await Task.Delay(100, cancellationToken);
    }

    private CliWrap.Command ConfigureHost()
    {
        platform.ChoosePort(PortFile);
        Directory.CreateDirectory(PathOf("drop"));
        foreach (var secret in new[] { TokenFile, KeyFile }.Where(secret => !File.Exists(platform.PathOf(secret))))
            platform.GenerateSecret(secret);
        SigningKey.CreateIfMissing();

        var command = Programs.Command(
            Programs.Dotnet,
            typeof(Installation).Assembly.Location,
            "host",
            "--data",
            Folder
        );
        var environment = command.EnvironmentVariables.ToDictionary();
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
        {
            if ($"{variable.Key}".Split('_')[0] is "MPI" or "OTEL" or "DOTNET" or "SSL")
                environment[$"{variable.Key}"] = $"{variable.Value}";
        }

        return command.WithEnvironmentVariables(environment);
    }

    private async Task<bool> IsHostReadyAsync(CancellationToken cancellationToken)
    {
        using var portal = new PortalClient(PortalUrl, Token, cancellationToken);
        var status = await portal.TryGetStatusAsync();
        return status is not null && status.Services.TrueForAll(service => service.Backlog is not null);
    }
}
