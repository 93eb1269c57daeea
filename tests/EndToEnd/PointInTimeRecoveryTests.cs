using Mpi.Cli.LocalServers;
using Mpi.Hosting;
using Npgsql;
using RabbitMQ.Client;

namespace Mpi.EndToEndTests;

/// <summary>Follows the steps for point-in-time recovery in docs/deployment.md, on a PostgreSQL of its own.</summary>
public sealed class PointInTimeRecoveryTests(SharedServers servers) : IAsyncLifetime
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("mpi-recovery-");

    private PostgresServer Postgres => new(PathOf("postgres"));

    private string Archive => PathOf("archive");

    public async ValueTask InitializeAsync()
    {
        Directory.CreateDirectory(Archive);
        if (Environment.IsPrivilegedProcess)
            await Programs
                .Command("chown", "-R", "postgres", folder.FullName)
                .RunAsync("hand over the archive", TestTimeout.Token);

        await Postgres.StartAsync(TestTimeout.Token);
        await QueryAsync("alter system set archive_mode = on");
        await QueryAsync($"alter system set archive_command = 'test ! -f {Archive}/%f && cp %p {Archive}/%f'");
        await Postgres.StopAsync(TestTimeout.Token);
        await Postgres.StartAsync(TestTimeout.Token);
    }

    [Fact]
    public async Task The_platform_goes_back_to_a_time_between_two_files_verifies_and_accepts_a_new_one()
    {
        await using var platform = await StartPlatformAsync();
        await TakeBaseBackupAsync();
        await platform.TakeOnAsync();
        await platform.ApproveAsync();

        // Each correction raises one manager's month by 0.6%, and so the index's by 0.2%.
        (await platform.SubmitAsync("Acme", Correction("Acme", month: 3, 0.027m))).AssertSucceeded();
        var target = await QueryAsync("select now()::text");
        await SendFileThatStaysInTheBrokerAsync(platform, "Birch", Correction("Birch", month: 5, 0.028m));

        await platform.StopAsync([.. Enum.GetValues<Role>().Except([Role.Validation])]);
        await RecoverToAsync(target);
        await EmptyQueuesAsync();
        await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);
        await platform.StartAsync();
        await platform.MpiAsync("replay", "--rebuild");
        await platform.MpiAsync("replay", "--verify");
        Assert.Equal(7, await LastEntryAsync(platform));

        // Cedar's file takes the entry number that Birch's had.
        (await platform.SubmitAsync("Cedar", Correction("Cedar", month: 7, 0.029m))).AssertSucceeded();
        Assert.Equal(8, await LastEntryAsync(platform));
        Assert.Equal("2024Q4-v2", await platform.ApproveAsync());
        var returns = await platform.ReturnsAsync();
        Assert.Equal((0.024, 0.022, 0.024), (returns["2024-03"], returns["2024-05"], returns["2024-07"]));
        await platform.MpiAsync("replay", "--verify");
    }

    public async ValueTask DisposeAsync()
    {
        await Postgres.StopAsync(default);
        folder.Delete(recursive: true);
    }

    private static byte[] Correction(string manager, int month, decimal value) =>
        SampleReturns.Rows(SampleReturns.Row(manager, new Month(2024, month), value));

    /// <remarks>
    /// <c>mpi status</c> fails if any message has, so this also shows that no stale message was processed.
    /// </remarks>
    private static async Task<int> LastEntryAsync(TestPlatform platform) =>
        (int)(await platform.JsonAsync("status"))["journal"]!;

    /// <summary>Starts the services on this test's PostgreSQL and the shared broker.</summary>
    private async Task<TestPlatform> StartPlatformAsync()
    {
        var platform = await TestPlatform.PrepareAsync(servers);
        foreach (
            var name in platform
                .Variables.Keys.Where(name => name.StartsWith("MPI_POSTGRES", StringComparison.Ordinal))
                .ToList()
        )
            platform.Variables.Remove(name);
        platform.Variables["MPI_POSTGRES"] = Postgres.ServicesConnectionString;
        platform.Variables["MPI_POSTGRES_OWNER"] = $"{Postgres.OwnerConnectionString};Pooling=false";

        await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);
        return await platform.StartAsync();
    }

    private async Task TakeBaseBackupAsync()
    {
        var owner = new NpgsqlConnectionStringBuilder(Postgres.OwnerConnectionString);
        await Programs
            .Command(
                Programs.FindServer("pg_basebackup"),
                $"--dbname=postgresql://{owner.Username}:{owner.Password}@{owner.Host}:{owner.Port}",
                $"--pgdata={PathOf("base")}",
                "--checkpoint=fast",
                "--no-sync"
            )
            .RunAsync("take a base backup", TestTimeout.Token);
    }

    /// <summary>
    /// Stops validation and sends a file, so that the file's message is still queued at the recovery.
    /// </summary>
    private async Task SendFileThatStaysInTheBrokerAsync(TestPlatform platform, string manager, byte[] file)
    {
        await platform.StopAsync(Role.Validation);
        using var portal = new PortalClient(new Uri(platform.Url), TestPlatform.AnnToken, TestTimeout.Token);
        await portal.PostAsync<Recorded>($"submissions?manager={manager}&name=lost.csv", file);

        await using var connection = await new ConnectionFactory { Uri = servers.Amqp }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await TestTimeout.UntilAsync(async () =>
            await channel.MessageCountAsync(Topology.QueueOf(Role.Validation)) > 0
        );
    }

    private async Task RecoverToAsync(string time)
    {
        var lastSegment = await QueryAsync("select pg_walfile_name(pg_switch_wal())");
        await TestTimeout.UntilAsync(() => File.Exists(Path.Combine(Archive, lastSegment)));
        await Postgres.StopAsync(TestTimeout.Token);

        var data = PathOf("postgres/data");
        Directory.Move(data, PathOf("replaced"));
        Directory.Move(PathOf("base"), data);
        await File.WriteAllTextAsync(Path.Combine(data, "recovery.signal"), "");
        await File.AppendAllLinesAsync(
            Path.Combine(data, "postgresql.auto.conf"),
            [
                $"restore_command = 'cp {Archive}/%f %p'",
                $"recovery_target_time = '{time}'",
                "recovery_target_action = 'promote'",
            ]
        );

        await Postgres.StartAsync(TestTimeout.Token);
        await TestTimeout.UntilAsync(async () => await QueryAsync("select pg_is_in_recovery()::text") == "false");
    }

    // Preparing the shared servers for a new test empties every mpi.* queue.
    private Task<string> EmptyQueuesAsync() => servers.ResetAsync();

    private async Task<string> QueryAsync(string sql) =>
        string.Concat(await Sql.ColumnAsync(Postgres.OwnerConnectionString, sql));

    private string PathOf(string name) => Path.Combine(folder.FullName, name);
}
