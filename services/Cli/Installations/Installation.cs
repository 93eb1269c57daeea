using System.Collections;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Ingestion.Host;

namespace Mpi.Cli;

/// <summary>A data folder with its private servers, and one process that hosts all the services.</summary>
internal sealed class Installation
{
    public static readonly Option<string?> Data = CommandSyntax.Option<string?>(
        "--data",
        "The folder of a local installation. The default is MPI_DATA, or ~/.local/share/mpi."
    );

    private const string PortFile = "portal.port";
    private const string TokenFile = "token";
    private const string KeyFile = "secret_key";

    private readonly ServerFolder platform;
    private readonly Daemon host;

    public Installation(string folder)
    {
        Folder = Path.GetFullPath(folder);
        platform = new ServerFolder(PathOf("platform"));
        host = new Daemon("The platform", platform, "platform");
        Postgres = new PostgresServer(PathOf("postgres"));
        RabbitMq = new RabbitMqServer(PathOf("rabbitmq"));
        Sftp = new SftpServer(PathOf("sshd"), new DropFolder(PathOf("drop")).AuthorizedKeysFile);
    }

    public static IEnumerable<string> Parts => ["platform", "postgres", "rabbitmq", "sshd", "drop"];

    public string Folder { get; }

    public PostgresServer Postgres { get; }

    public RabbitMqServer RabbitMq { get; }

    public SftpServer Sftp { get; }

    public bool IsRunning => host.IsRunning;

    public Uri PortalUrl => new($"http://127.0.0.1:{platform.ReadPort(PortFile)}/");

    /// <summary>The administrator's token, which bears the name of the account that runs the installation.</summary>
    public string Token => platform.Read(TokenFile);

    public Settings Settings =>
        new(name =>
            name switch
            {
                "MPI_POSTGRES" => Postgres.ServicesConnectionString,
                "MPI_POSTGRES_OWNER" => Postgres.OwnerConnectionString,
                "MPI_AMQP" => RabbitMq.Url.AbsoluteUri,
                "MPI_DROP" => PathOf("drop"),
                "MPI_SECRET_KEY" => platform.Read(KeyFile),
                "MPI_FIRST_TOKEN" => $"{Environment.UserName}:{Token}",
                "MPI_LOCAL" => "true",
                "MPI_WEBHOOK_NETWORKS" => Environment.GetEnvironmentVariable(name) ?? "127.0.0.0/8,::1/128",
                "MPI_URLS" => null,
                _ => Environment.GetEnvironmentVariable(name),
            }
        );

    public static string? Chosen(CommandContext call) =>
        (call.Get(Data) ?? Environment.GetEnvironmentVariable("MPI_DATA")) switch
        {
            "" => throw new UsageException("The data folder's name is empty. Name a folder."),
            var folder => folder,
        };

    public static Installation For(CommandContext call) =>
        new(
            Chosen(call)
                ?? Path.Combine(
                    Environment.GetFolderPath(
                        Environment.SpecialFolder.LocalApplicationData,
                        Environment.SpecialFolderOption.DoNotVerify
                    ),
                    "mpi"
                )
        );

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Starts whatever is not running. A start that fails leaves nothing running that was not before.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var wasRunning = IsRunning;
        using var together = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        try
        {
            await Task.WhenAll(
                OrAbandonAsync(RabbitMq.StartAsync),
                OrAbandonAsync(Sftp.StartAsync),
                OrAbandonAsync(StartHostAsync)
            );
        }
        catch when (!wasRunning)
        {
            await StopAsync();
            throw;
        }

        async Task OrAbandonAsync(Func<CancellationToken, Task> start)
        {
            try
            {
                await start(together.Token);
            }
            catch
            {
                await together.CancelAsync();
                throw;
            }
        }
    }

    /// <remarks>Cannot be cancelled, since it is what follows a cancellation.</remarks>
    public async Task StopAsync()
    {
        var never = CancellationToken.None;
        await Task.WhenAll(
            Sftp.StopAsync(never),
            platform.Exists ? platform.ExclusivelyAsync(() => host.StopAsync(never), never) : Task.CompletedTask
        );
        await Task.WhenAll(RabbitMq.StopAsync(never), Postgres.StopAsync(never));
    }

    private async Task StartHostAsync(CancellationToken cancellationToken)
    {
        await Postgres.StartAsync(cancellationToken);
        await platform.ExclusivelyAsync(
            () => host.StartAsync(ConfigureHost, HostAnswersAsync, cancellationToken),
            cancellationToken
        );
    }

    private CliWrap.Command ConfigureHost()
    {
        platform.ChoosePort(PortFile);
        Directory.CreateDirectory(PathOf("drop"));
        foreach (var secret in new[] { TokenFile, KeyFile }.Where(secret => !File.Exists(platform.PathOf(secret))))
            platform.GenerateSecret(secret);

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

    private async Task<bool> HostAnswersAsync(CancellationToken cancellationToken)
    {
        using var portal = new PortalClient(PortalUrl, Token, cancellationToken);
        return (await portal.StatusIfAnyAsync())?.Services.TrueForAll(service => service.Backlog is not null) ?? false;
    }
}
