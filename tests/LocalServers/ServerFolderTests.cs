using Mpi.Cli.LocalServers;

namespace Mpi.LocalServers.Tests;

public sealed class ServerFolderTests : IDisposable
{
    private readonly TempFolder temp = new();

    [Fact]
    public async Task Secrets_differ_and_only_their_owner_can_read_them()
    {
        var folder = new ServerFolder(temp.PathOf("server"));
        await folder.WithLockAsync(() => Task.CompletedTask, TestTimeout.Token);

        Assert.NotEqual(folder.GenerateSecret("one"), folder.GenerateSecret("two"));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder.PathOf("one")));
        Assert.Equal(
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute,
            File.GetUnixFileMode(folder.FullPath)
        );
    }

    [Fact]
    public async Task Stopping_servers_that_never_ran_creates_nothing()
    {
        var folder = temp.PathOf("server");

        await new PostgresServer(folder).StopAsync(TestTimeout.Token);
        await new RabbitMqServer(folder).StopAsync(TestTimeout.Token);
        await new SftpServer(folder, temp.PathOf("keys")).StopAsync(TestTimeout.Token);

        Assert.False(Directory.Exists(folder));
    }

    [Fact]
    public void A_server_that_never_ran_has_no_address() =>
        Assert.Contains(
            "never been started",
            Assert.Throws<ServerException>(() => new PostgresServer(temp.PathOf("new")).Url).Message
        );

    [Fact]
    public async Task A_folder_that_cannot_be_created_is_reported_with_the_remedy()
    {
        await File.WriteAllTextAsync(temp.PlainPathOf("file"), "");
        var server = new PostgresServer(temp.PlainPathOf("file/postgres"));

        var failure = await Assert.ThrowsAsync<ServerException>(() => server.StartAsync(TestTimeout.Token));

        Assert.Contains("Choose a data folder", failure.Message);
    }

    public void Dispose() => temp.Dispose();
}
