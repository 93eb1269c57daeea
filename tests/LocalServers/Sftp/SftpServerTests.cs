using Mpi.Cli.LocalServers;
using Renci.SshNet.Common;

namespace Mpi.LocalServers.Tests.Sftp;

public sealed class SftpServerTests(Drop drop) : IClassFixture<Drop>
{
    private SftpServer Server => drop.Server;

    [Fact]
    public async Task It_listens_on_loopback_only() =>
        (await Footprint.OfAsync(drop.ServerFolder)).AssertOnLoopbackOnly();

    [Fact]
    public async Task The_fingerprint_is_the_one_that_OpenSSH_shows()
    {
        var shown = await Programs
            .Command("ssh-keygen", "-l", "-f", Path.Combine(drop.ServerFolder, "host_key.pub"))
            .RunAsync("show the fingerprint", Patience.Token);

        Assert.Equal(shown.Split(' ')[1], Server.HostKeyFingerprint);
    }

    [Fact]
    public async Task A_connected_manager_sees_files_come_and_go_at_once()
    {
        var manager = await drop.AddManagerAsync();
        await File.WriteAllTextAsync(manager.PathOf("sent.csv"), "sent");
        using var client = await drop.ConnectAsync(manager);
        Assert.True(client.Exists("sent.csv"));

        File.Delete(manager.PathOf("sent.csv"));
        await File.WriteAllTextAsync(manager.PathOf("receipt.txt"), "Accepted");

        Assert.Equal(["receipt.txt"], client.ListDirectory(".").Select(file => file.Name));
        Assert.Equal("Accepted", client.ReadAllText("receipt.txt"));
    }

    [Fact]
    public async Task A_withdrawn_key_is_refused_without_a_restart()
    {
        var manager = await drop.AddManagerAsync();
        (await drop.ConnectAsync(manager)).Dispose();

        await File.WriteAllTextAsync(drop.KeysFile, "");

        await Assert.ThrowsAsync<SshAuthenticationException>(() => drop.ConnectAsync(manager));
    }

    [Fact]
    public async Task A_stop_ends_open_connections_and_a_restart_keeps_port_and_host_key()
    {
        var manager = await drop.AddManagerAsync();
        using var lingering = await drop.ConnectAsync(manager);
        var (url, fingerprint, footprint) = (
            Server.Url,
            Server.HostKeyFingerprint,
            await Footprint.OfAsync(drop.ServerFolder)
        );

        await Server.StopAsync(Patience.Token);
        Assert.False(Server.IsRunning);
        footprint.AssertGone();

        await Server.StartAsync(Patience.Token);
        Assert.Equal((url, fingerprint), (Server.Url, Server.HostKeyFingerprint));
        using var client = await drop.ConnectAsync(manager);
    }

    [Fact]
    public async Task Simultaneous_starts_after_a_crash_give_one_server()
    {
        var url = Server.Url;
        await Footprint.CrashAsync(Path.Combine(drop.ServerFolder, "sshd.pid"));

        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ => new SftpServer(drop.ServerFolder, drop.KeysFile).StartAsync(Patience.Token))
        );

        // A second server would have had to move to another port.
        Assert.Equal(url, Server.Url);
        using var client = await drop.ConnectAsync(await drop.AddManagerAsync());
    }
}
