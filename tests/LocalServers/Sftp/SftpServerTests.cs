using Mpi.Cli.LocalServers;
using Renci.SshNet;
using Renci.SshNet.Common;

namespace Mpi.LocalServers.Tests.Sftp;

public sealed class SftpServerTests(SftpFixture fixture) : IClassFixture<SftpFixture>
{
    private SftpServer Server => fixture.Server;

    [Fact]
    public async Task It_listens_on_loopback_only() =>
        (await ServerResources.OfAsync(fixture.ServerFolder)).AssertOnLoopbackOnly();

    [Fact]
    public async Task The_fingerprint_is_the_one_that_OpenSSH_shows()
    {
        var shown = await Programs
            .Command("ssh-keygen", "-l", "-f", Path.Combine(fixture.ServerFolder, "host_key.pub"))
            .RunAsync("show the fingerprint", TestTimeout.Token);

        Assert.Equal(shown.Split(' ')[1], Server.HostKeyFingerprint);
    }

    [Fact]
    public async Task A_client_without_Ed25519_is_offered_the_ECDSA_host_key()
    {
        var manager = await fixture.AddManagerAsync();
        using var key = new PrivateKeyFile(manager.Key.PrivateKeyFile);
        using var client = new SftpClient(Server.Url.Host, Server.Url.Port, Environment.UserName, key);
        client.ConnectionInfo.HostKeyAlgorithms.Remove("ssh-ed25519");
        string? offered = null;
        client.HostKeyReceived += (_, hostKey) => offered = $"{hostKey.HostKeyName} SHA256:{hostKey.FingerPrintSHA256}";

        await client.ConnectAsync(TestTimeout.Token);

        Assert.Equal($"ecdsa-sha2-nistp256 {Server.EcdsaHostKeyFingerprint}", offered);
    }

    [Fact]
    public async Task A_connected_manager_sees_files_come_and_go_at_once()
    {
        var manager = await fixture.AddManagerAsync();
        await File.WriteAllTextAsync(manager.PathOf("sent.csv"), "sent");
        using var client = await fixture.ConnectAsync(manager);
        Assert.True(client.Exists("sent.csv"));

        File.Delete(manager.PathOf("sent.csv"));
        await File.WriteAllTextAsync(manager.PathOf("receipt.txt"), "Accepted");

        Assert.Equal(["receipt.txt"], client.ListDirectory(".").Select(file => file.Name));
        Assert.Equal("Accepted", client.ReadAllText("receipt.txt"));
    }

    [Fact]
    public async Task A_withdrawn_key_is_refused_without_a_restart()
    {
        var manager = await fixture.AddManagerAsync();
        (await fixture.ConnectAsync(manager)).Dispose();

        await File.WriteAllTextAsync(fixture.KeysFile, "");

        await Assert.ThrowsAsync<SshAuthenticationException>(() => fixture.ConnectAsync(manager));
    }

    [Fact]
    public async Task A_stop_ends_open_connections_and_a_restart_keeps_port_and_host_key()
    {
        var manager = await fixture.AddManagerAsync();
        using var lingering = await fixture.ConnectAsync(manager);
        var (url, fingerprint, resources) = (
            Server.Url,
            Server.HostKeyFingerprint,
            await ServerResources.OfAsync(fixture.ServerFolder)
        );

        await Server.StopAsync(TestTimeout.Token);
        Assert.False(Server.IsRunning);
        resources.AssertReleased();

        await Server.StartAsync(TestTimeout.Token);
        Assert.Equal((url, fingerprint), (Server.Url, Server.HostKeyFingerprint));
        using var client = await fixture.ConnectAsync(manager);
    }

    [Fact]
    public async Task Simultaneous_starts_after_a_crash_give_one_server()
    {
        var url = Server.Url;
        await ServerResources.CrashAsync(Path.Combine(fixture.ServerFolder, "sshd.pid"));

        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ => new SftpServer(fixture.ServerFolder, fixture.KeysFile).StartAsync(TestTimeout.Token))
        );

        // A second server would have had to move to another port.
        Assert.Equal(url, Server.Url);
        using var client = await fixture.ConnectAsync(await fixture.AddManagerAsync());
    }
}
