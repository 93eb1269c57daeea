using System.Collections.Concurrent;
using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Publication.Domain;

namespace Mpi.EndToEndTests;

/// <summary>
/// Runs all the services in this process on a fresh database, and drives them through the command line as an operator
/// would.
/// </summary>
/// <remarks>Ann is the administrator, and makes the decisions. Bob approves.</remarks>
internal sealed class TestPlatform : IAsyncDisposable
{
    public const string AnnToken = "the-first-token-of-ann";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("mpi-platform-");
    private readonly ConcurrentDictionary<Role, (CancellationTokenSource Stop, Task Running)> running = [];
    private SftpServer? sftp;

    private TestPlatform(SharedServers servers, string database)
    {
        Url = $"http://127.0.0.1:{new ServerFolder(folder.FullName).ChoosePort("port")}";
        Variables = new(servers.DatabaseSettingsFor(database))
        {
            [BrokerManagement.Setting] = servers.BrokerManagementUrl.AbsoluteUri,
            ["MPI_AMQP"] = servers.Amqp.AbsoluteUri,
            ["MPI_DROP"] = PathOf("drop"),
            ["MPI_SECRET_KEY"] = "a secret for the tests",
            [ReleaseSigner.Setting] = PrivateSigningKey.Generate().Export(),
            ["MPI_FIRST_TOKEN"] = $"ann:{AnnToken}",
            ["MPI_QUIET_SECONDS"] = "0.5",
            ["MPI_MAIL_SECONDS"] = "0.2",
            ["MPI_WEBHOOK_NETWORKS"] = "127.0.0.0/8",
            ["MPI_LOG"] = "critical",
        };
    }

    public string Url { get; }

    public Dictionary<string, string?> Variables { get; }

    public AdjustableClock Clock { get; } = new();

    public Settings Settings => new(Variables.GetValueOrDefault) { Clock = Clock };

    public string OwnerConnectionString => Variables["MPI_POSTGRES_OWNER"]!;

    public string BobToken { get; private set; } = "";

    public static async Task<TestPlatform> PrepareAsync(SharedServers servers, bool migrated = true) =>
        new(servers, await servers.ResetAsync(migrated));

    public static async Task<TestPlatform> StartAsync(SharedServers servers) =>
        await (await PrepareAsync(servers)).StartAsync();

    /// <summary>Three managers have been taken on, as entries 4 to 6, and 2024Q4-v1 has been published.</summary>
    public static async Task<TestPlatform> StartWithReleaseAsync(SharedServers servers)
    {
        var platform = await StartAsync(servers);
        await platform.TakeOnAsync();
        await platform.ApproveAsync();
        return platform;
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public async Task<TestPlatform> StartAsync()
    {
        StartWithoutWaiting();
        await WaitUntilReadyAsync();
        return this;
    }

    public void StartWithoutWaiting()
    {
        foreach (var service in Roles.All.Where(service => !running.ContainsKey(service.Role)))
        {
            var stop = new CancellationTokenSource();
            var settings = Settings.With("MPI_URLS", service.Role == Role.Portal ? Url : null);
            running[service.Role] = (stop, Task.Run(() => ServiceHost.RunAsync(service, settings, stop.Token)));
        }
    }

    public async Task WaitUntilReadyAsync()
    {
        using var portal = new PortalClient(new Uri(Url), AnnToken, TestTimeout.Token);
        while (
            await portal.TryGetStatusAsync() is not { } status
            || status.Services.Exists(service => service.Backlog is null)
        )
            await Task.WhenAll(running.Values.Select(service => service.Running).Where(service => service.IsFaulted));

        if (BobToken == "")
            BobToken = (string)(await JsonAsync("token", "issue", "bob"))["token"]!;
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
        await sftp.StartAsync(TestTimeout.Token);
        return sftp;
    }

    public Task<CliResult> RunAsAsync(string token, params string[] arguments) =>
        CliResult.MpiAsync([.. arguments, "--url", Url, "--token", token]);

    public Task<CliResult> TryRunAsync(params string[] arguments) => RunAsAsync(AnnToken, arguments);

    public async Task<string> MpiAsync(params string[] arguments) =>
        (await TryRunAsync(arguments)).AssertSucceeded().Output;

    public async Task<JsonNode> JsonAsync(params string[] arguments) =>
        JsonNode.Parse(await MpiAsync([.. arguments, "--format", "json"]))!;

    public async Task TakeOnAsync()
    {
        foreach (var manager in SampleReturns.Managers)
            await MpiAsync("manager", "add", manager);
        foreach (var manager in SampleReturns.Managers)
            (await SubmitAsync(manager, SampleReturns.TakeOn(manager))).AssertSucceeded();
    }

    public async Task<CliResult> SubmitAsync(
        string manager,
        byte[] content,
        string name = "returns.csv",
        bool withChecksum = true
    )
    {
        var path = Path.Combine(folder.CreateSubdirectory($"{Guid.NewGuid():N}").FullName, name);
        await File.WriteAllBytesAsync(path, content);
        if (withChecksum)
            await File.WriteAllBytesAsync(path + ChecksumFile.Extension, ChecksumFile.For(name, content));
        return await TryRunAsync("submit", path, "--manager", manager, "--format", "json");
    }

    public PortalClient CreateClient() => new(new Uri(Url), AnnToken, TestTimeout.Token);

    public Task UntilStatusSaysAsync(string text) =>
        TestTimeout.UntilAsync(async () =>
            await TryRunAsync("status") is { ExitCode: 1 } status && status.AllOutput.Contains(text)
        );

    public Task UntilStatusIsCleanAsync() =>
        TestTimeout.UntilAsync(async () => (await TryRunAsync("status")).ExitCode == 0);

    public async Task<string> DraftAsync() => (string)(await JsonAsync("drafts"))[0]!["draft"]!;

    public async Task<string> ApproveAsync() =>
        (string)
            (await RunAsAsync(BobToken, "approve", await DraftAsync(), "--format", "json")).AssertSucceeded().Json[
                "published"
            ]!;

    /// <summary>Writes the published signing keys to a file, once there are any, and returns its path.</summary>
    public async Task<string> SaveKeyAsync(string name)
    {
        await TestTimeout.UntilAsync(async () => (await TryRunAsync("audit", "key")).ExitCode == 0);
        await File.WriteAllTextAsync(PathOf(name), await MpiAsync("audit", "key"));
        return PathOf(name);
    }

    public async Task RotateKeyAsync()
    {
        Variables[ReleaseSigner.Setting] += $",{PrivateSigningKey.Generate().Export()}";
        await MpiAsync("audit", "rotate-key", "--reason", "It is due");
    }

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

/// <summary>A clock that can be set to any time and keeps running from there.</summary>
internal sealed class AdjustableClock : TimeProvider
{
    private long shift;

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddTicks(Volatile.Read(ref shift));

    public void Set(string time) => Volatile.Write(ref shift, (DateTimeOffset.Parse(time) - base.GetUtcNow()).Ticks);
}
