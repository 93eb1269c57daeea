using System.Net;
using System.Net.Sockets;
using Renci.SshNet.Common;

namespace Mpi.LocalServers.Tests.Sftp;

/// <summary>
/// Checks that a manager can reach only its own SFTP folder. Each test has a second manager, whose file must not be
/// read or changed.
/// </summary>
public sealed class ConfinementTests(SftpFixture fixture) : IClassFixture<SftpFixture>, IAsyncLifetime
{
    private const string Secret = "the neighbour's figures";

    private Manager manager = null!;
    private Manager neighbour = null!;

    public async ValueTask InitializeAsync()
    {
        (manager, neighbour) = (await fixture.AddManagerAsync(), await fixture.AddManagerAsync());
        await File.WriteAllTextAsync(manager.PathOf("own.csv"), "own");
        await File.WriteAllTextAsync(neighbour.PathOf("secret.csv"), Secret);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task The_top_of_the_tree_is_the_managers_own_folder()
    {
        using var client = await fixture.ConnectAsync(manager);

        Assert.All(["/", ".", "..", "/../.."], path =>
            Assert.Equal(["own.csv"], client.ListDirectory(path).Select(file => file.Name))
        );
    }

    [Fact]
    public async Task Neither_parent_nor_absolute_paths_reach_a_neighbour()
    {
        using var client = await fixture.ConnectAsync(manager);

        Assert.All(
            [$"../{neighbour.Code}", $"/../{neighbour.Code}", $"a/../../{neighbour.Code}", neighbour.Folder],
            folder =>
            {
                Assert.ThrowsAny<SshException>(() => client.ListDirectory(folder));
                Assert.ThrowsAny<SshException>(() => client.ReadAllText($"{folder}/secret.csv"));
                Assert.ThrowsAny<SshException>(() => client.WriteAllText($"{folder}/planted.csv", "planted"));
                Assert.ThrowsAny<SshException>(() => client.RenameFile("own.csv", $"{folder}/planted.csv"));
                Assert.ThrowsAny<SshException>(() => client.RenameFile($"{folder}/secret.csv", "taken.csv"));
                Assert.ThrowsAny<SshException>(() => client.DeleteFile($"{folder}/secret.csv"));
            }
        );
        AssertNeighbourUntouched();
    }

    [Fact]
    public async Task The_sftp_client_reaches_its_own_files_and_no_neighbours()
    {
        // A leading dash lets the batch go on after a refusal.
        var result = await fixture.SftpAsync(
            manager,
            "get own.csv",
            "put own.csv copy.csv",
            $"-get ../{neighbour.Code}/secret.csv",
            $"-get '{neighbour.PathOf("secret.csv").Replace("'", "'\"'\"'")}'",
            $"-put own.csv ../{neighbour.Code}/planted.csv",
            $"-rm ../{neighbour.Code}/secret.csv"
        );

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Equal(["copy.csv", "own.csv"], manager.Entries);
        Assert.False(File.Exists(fixture.LocalPathOf("secret.csv")));
        AssertNeighbourUntouched();
    }

    [Fact]
    public async Task Links_cannot_be_made()
    {
        using var client = await fixture.ConnectAsync(manager);
        Assert.ThrowsAny<SshException>(() => client.SymbolicLink($"../{neighbour.Code}", "link"));

        var result = await fixture.SftpAsync(manager, $"-ln -s ../{neighbour.Code} soft", "-ln own.csv hard");

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Equal(["own.csv"], manager.Entries);
    }

    [Fact]
    public async Task Links_made_on_the_server_cannot_be_read_through()
    {
        using var client = await fixture.ConnectAsync(manager);
        LinkToNeighbour();

        Assert.ThrowsAny<SshException>(() => client.ReadAllText("file"));
        Assert.ThrowsAny<SshException>(() => client.ReadAllText("folder/secret.csv"));
        Assert.ThrowsAny<SshException>(() => client.ListDirectory("folder"));
    }

    [Fact]
    public async Task Links_made_on_the_server_cannot_be_written_through()
    {
        LinkToNeighbour();

        await fixture.SftpAsync(manager, "get own.csv", "-put own.csv file", "-put own.csv folder/planted.csv");

        Assert.Equal(["file", "folder", "own.csv"], manager.Entries);
        AssertNeighbourUntouched();
    }

    [Fact]
    public async Task Neither_a_command_nor_a_shell_runs()
    {
        var marker = fixture.LocalPathOf("marker");

        var command = await fixture.OpenSshAsync("ssh", manager, ["-v", "drop", $"touch {marker}"]);
        var shell = await fixture.OpenSshAsync("ssh", manager, ["-v", "-T", "drop"], $"touch {marker}\n");
        var terminal = await fixture.OpenSshAsync("ssh", manager, ["-tt", "drop"]);

        Assert.All([command, shell], result => Assert.Contains("Authenticated to", result.StandardError));
        Assert.Contains("PTY allocation request failed", terminal.StandardError);
        Assert.False(File.Exists(marker));
    }

    [Fact]
    public async Task Ports_are_forwarded_in_neither_direction()
    {
        using var target = new TcpListener(IPAddress.Loopback, 0);
        target.Start();

        var outward = await fixture.OpenSshAsync("ssh", manager, ["-W", $"{target.LocalEndpoint}", "drop"]);
        var inward = await fixture.OpenSshAsync(
            "ssh",
            manager,
            ["-N", "-R", $"127.0.0.1:0:{target.LocalEndpoint}", "drop"]
        );

        Assert.Contains("administratively prohibited", outward.StandardError);
        Assert.Contains("remote port forwarding failed", inward.StandardError);
        Assert.False(target.Pending());
    }

    private void LinkToNeighbour()
    {
        File.CreateSymbolicLink(manager.PathOf("file"), neighbour.PathOf("secret.csv"));
        Directory.CreateSymbolicLink(manager.PathOf("folder"), neighbour.Folder);
    }

    private void AssertNeighbourUntouched()
    {
        Assert.Equal(["secret.csv"], neighbour.Entries);
        Assert.Equal(Secret, File.ReadAllText(neighbour.PathOf("secret.csv")));
    }
}
