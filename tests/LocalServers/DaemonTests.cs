using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

/// <summary>Tests starting and stopping a background process through its PID file.</summary>
public sealed class DaemonTests : IAsyncDisposable
{
    private readonly TempFolder temp = new();
    private readonly ServerFolder folder;
    private readonly Daemon daemon;

    public DaemonTests()
    {
        folder = new ServerFolder(Directory.CreateDirectory(temp.PathOf("server")).FullName);
        daemon = new Daemon("The server", folder, "server");
    }

    private string PidFile => folder.PathOf("server.pid");

    [Fact]
    public async Task Starting_and_stopping_may_be_repeated()
    {
        await StartAsync(daemon);
        var first = ServerResources.ReadPidFile(PidFile);

        await StartAsync(daemon);
        Assert.Equal(first, ServerResources.ReadPidFile(PidFile));

        await daemon.StopAsync(TestTimeout.Token);
        await daemon.StopAsync(TestTimeout.Token);
        Assert.False(first.IsAlive);
    }

    [Fact]
    public async Task A_process_that_has_inherited_the_recorded_id_is_left_alone()
    {
        var bystander = new Daemon("The bystander", folder, "bystander");
        await StartAsync(bystander);
        folder.Write(
            "server.pid",
            $"{ServerResources.ReadPidFile(folder.PathOf("bystander.pid")) with { StartStamp = "earlier" }}"
        );

        Assert.False(daemon.IsRunning);
        await daemon.StopAsync(TestTimeout.Token);

        Assert.True(bystander.IsRunning);
    }

    [Theory]
    [InlineData("")]
    [InlineData("not a record")]
    [InlineData("2147483647 earlier")]
    public async Task A_stale_record_does_not_prevent_a_start(string record)
    {
        folder.Write("server.pid", record);
        Assert.False(daemon.IsRunning);

        await StartAsync(daemon);

        Assert.True(daemon.IsRunning);
    }

    [Fact]
    public async Task A_failed_start_quotes_the_log()
    {
        var failure = await Assert.ThrowsAsync<ServerException>(() =>
            daemon.StartAsync(
                () => Programs.Command("sh", "-c", "echo no room; exit 1"),
                _ => Task.FromResult(false),
                TestTimeout.Token
            )
        );

        Assert.StartsWith("The server stopped while it was starting.", failure.Message);
        Assert.EndsWith("no room", failure.Message);
        Assert.False(File.Exists(PidFile));
    }

    [Fact]
    public void A_missing_program_is_named_with_the_remedy() =>
        Assert.Matches(
            "absentd is not installed.*./mpi up",
            Assert.Throws<ServerException>(() => Programs.Find("absentd")).Message
        );

    public async ValueTask DisposeAsync()
    {
        await daemon.StopAsync(TestTimeout.Token);
        await new Daemon("The bystander", folder, "bystander").StopAsync(TestTimeout.Token);
        temp.Dispose();
    }

    private static Task StartAsync(Daemon daemon) =>
        daemon.StartAsync(() => Programs.Command("sleep", "600"), _ => Task.FromResult(true), TestTimeout.Token);
}
