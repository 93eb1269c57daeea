using System.Collections.Concurrent;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.EndToEndTests;

/// <summary>All the services on a fresh database, driven through the command line as operators drive them.</summary>
/// <remarks>Ann is the administrator, and makes the decisions. Bob approves.</remarks>
internal sealed class Platform : IAsyncDisposable
{
    public const string Ann = "the-first-token-of-ann";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("mpi-platform-");
    private readonly ConcurrentDictionary<Role, (CancellationTokenSource Stop, Task Running)> running = [];
    private SftpServer? sftp;

    private Platform(Backbone backbone, string database)
    {
        Url = $"http://127.0.0.1:{new ServerFolder(folder.FullName).ChoosePort("port")}";
        Variables = new()
        {
            ["MPI_POSTGRES"] = backbone.ServicesOf(database),
            ["MPI_POSTGRES_OWNER"] = backbone.OwnerOf(database),
            ["MPI_AMQP"] = backbone.Amqp.AbsoluteUri,
            ["MPI_DROP"] = PathOf("drop"),
            ["MPI_SECRET_KEY"] = "a secret for the tests",
            ["MPI_FIRST_TOKEN"] = $"ann:{Ann}",
            ["MPI_QUIET_SECONDS"] = "0.5",
            ["MPI_MAIL_SECONDS"] = "0.2",
            ["MPI_WEBHOOK_NETWORKS"] = "127.0.0.0/8",
            ["MPI_LOG"] = "critical",
        };
    }

    public string Url { get; }

    public Dictionary<string, string?> Variables { get; }

    public ShiftedClock Clock { get; } = new();

    public Settings Settings => new(Variables.GetValueOrDefault) { Clock = Clock };

    public string Owner => Variables["MPI_POSTGRES_OWNER"]!;

    public string Bob { get; private set; } = "";

    public static async Task<Platform> PrepareAsync(Backbone backbone, bool migrated = true) =>
        new(backbone, await backbone.ResetAsync(migrated));

    public static async Task<Platform> StartAsync(Backbone backbone) =>
        await (await PrepareAsync(backbone)).StartAsync();

    /// <summary>Three managers have been taken on, as entries 4 to 6, and 2024Q4-v1 has been published.</summary>
    public static async Task<Platform> PublishedAsync(Backbone backbone)
    {
        var platform = await StartAsync(backbone);
        await platform.TakeOnAsync();
        await platform.ApproveAsync();
        return platform;
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public async Task<Platform> StartAsync()
    {
        foreach (var service in Roles.All.Where(service => !running.ContainsKey(service.Role)))
        {
            var stop = new CancellationTokenSource();
            var settings = Settings.With("MPI_URLS", service.Role == Role.Portal ? Url : null);
            running[service.Role] = (stop, Task.Run(() => ServiceHost.RunAsync(service, settings, stop.Token)));
        }

        await UntilAllAnswerAsync();
        return this;
    }

    public async Task UntilAllAnswerAsync()
    {
        using var portal = new PortalClient(new Uri(Url), Ann, Patience.Token);
        while (
            await portal.StatusIfAnyAsync() is not { } status
            || status.Services.Exists(service => service.Backlog is null)
        )
            await Task.WhenAll(running.Values.Select(service => service.Running).Where(service => service.IsFaulted));

        if (Bob == "")
            Bob = (string)(await JsonAsync("token", "issue", "bob"))["token"]!;
    }

    public Task StopAsync(params Role[] roles) =>
        Task.WhenAll(
            roles.Select(async role =>
            {
                running.Remove(role, out var service);
                await service.Stop.CancelAsync();
                await service.Running;
                service.Stop.Dispose();
            })
        );

    public async Task<SftpServer> SftpAsync()
    {
        sftp ??= new SftpServer(PathOf("sshd"), PathOf("drop/authorized_keys"));
        await sftp.StartAsync(Patience.Token);
        return sftp;
    }

    public Task<Run> AsAsync(string token, params string[] arguments) =>
        Run.MpiAsync([.. arguments, "--url", Url, "--token", token]);

    public Task<Run> TryAsync(params string[] arguments) => AsAsync(Ann, arguments);

    public async Task<string> MpiAsync(params string[] arguments) => (await TryAsync(arguments)).Succeeded().Output;

    public async Task<JsonNode> JsonAsync(params string[] arguments) =>
        JsonNode.Parse(await MpiAsync([.. arguments, "--format", "json"]))!;

    public async Task TakeOnAsync()
    {
        foreach (var manager in Sent.Managers)
            await MpiAsync("manager", "add", manager);
        foreach (var manager in Sent.Managers)
            (await SubmitAsync(manager, Sent.TakeOn(manager))).Succeeded();
    }

    public async Task<Run> SubmitAsync(string manager, byte[] content, string name = "returns.csv", bool vouched = true)
    {
        var path = Path.Combine(folder.CreateSubdirectory($"{Guid.NewGuid():N}").FullName, name);
        await File.WriteAllBytesAsync(path, content);
        if (vouched)
            await File.WriteAllBytesAsync(path + ChecksumFile.Extension, ChecksumFile.For(name, content));
        return await TryAsync("submit", path, "--manager", manager, "--format", "json");
    }

    public async Task<string> DraftAsync() => (string)(await JsonAsync("drafts"))[0]!["draft"]!;

    public async Task<string> ApproveAsync() =>
        (string)(await AsAsync(Bob, "approve", await DraftAsync(), "--format", "json")).Succeeded().Json["published"]!;

    /// <summary>The published returns of GBP MEDIUM, by month.</summary>
    public async Task<Dictionary<string, double>> ReturnsAsync(params string[] options) =>
        (await JsonAsync(["export", "indices", .. options]))
            .AsArray()
            .Where(row => (string?)row!["category"] == "MEDIUM")
            .ToDictionary(row => ((string)row!["month"]!)[..7], row => (double)row!["return"]!);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(StopAsync([.. running.Keys]), sftp?.StopAsync(default) ?? Task.CompletedTask);
        folder.Delete(recursive: true);
    }
}

/// <summary>A clock that runs, and can be set.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    private long shift;

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddTicks(Volatile.Read(ref shift));

    public void Set(string time) => Volatile.Write(ref shift, (DateTimeOffset.Parse(time) - base.GetUtcNow()).Ticks);
}
