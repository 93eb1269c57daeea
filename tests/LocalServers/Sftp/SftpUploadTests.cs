using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Host;

namespace Mpi.LocalServers.Tests.Sftp;

public sealed class SftpUploadTests(SftpFixture fixture) : IClassFixture<SftpFixture>, IAsyncLifetime
{
    private Manager manager = null!;

    public async ValueTask InitializeAsync() => manager = await fixture.AddManagerAsync();

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task Files_arrive_byte_for_byte()
    {
        var large = new byte[8_000_000];
        new Random(1).NextBytes(large);

        await SendAsync(("large.zip", large), ("empty.csv", []), ("Zoë 2025Q1.csv", [1]));

        Assert.Equal(["Zoë 2025Q1.csv", "empty.csv", "large.zip"], manager.Entries);
        Assert.Equal(large, await File.ReadAllBytesAsync(manager.PathOf("large.zip")));
        Assert.Empty(await File.ReadAllBytesAsync(manager.PathOf("empty.csv")));
    }

    [Fact]
    public async Task A_file_is_written_under_a_temporary_name()
    {
        var renamed = new ConcurrentQueue<(string?, string?)>();
        using var watcher = new FileSystemWatcher(manager.Folder);
        watcher.Renamed += (_, change) => renamed.Enqueue((change.OldName, change.Name));
        watcher.EnableRaisingEvents = true;

        await SendAsync(("a.csv", [1]));

        await TestTimeout.UntilAsync(() => renamed.Contains(("a.csv.part", "a.csv")));
    }

    [Fact]
    public async Task What_an_interrupted_upload_left_is_replaced()
    {
        await File.WriteAllBytesAsync(manager.PathOf("a.csv.part"), [9, 9, 9]);

        await SendAsync(("a.csv", [1]));

        Assert.Equal(["a.csv"], manager.Entries);
        Assert.Equal([1], await File.ReadAllBytesAsync(manager.PathOf("a.csv")));
    }

    [Fact]
    public async Task A_file_still_waiting_under_the_same_name_is_replaced()
    {
        await SendAsync(("a.csv", [1, 1]), ("a.csv", [2]));

        Assert.Equal([2], await File.ReadAllBytesAsync(manager.PathOf("a.csv")));
    }

    [Fact]
    public async Task Nothing_is_sent_to_a_server_with_another_host_key()
    {
        var other = AuthorizedKeys.Fingerprint(manager.Key.PublicKey);

        await AssertFailsAsync(
            "so nothing was sent",
            SftpUpload.SendAsync(
                fixture.Server.Url,
                other,
                manager.Key.PrivateKeyFile,
                [("a.csv", [1])],
                TestTimeout.Token
            )
        );
    }

    [Fact]
    public async Task An_unregistered_key_is_reported()
    {
        await SshKeyPair.GenerateAsync(manager.Key.PrivateKeyFile, TestTimeout.Token);

        await AssertFailsAsync("refused the key", SendAsync(("a.csv", [1])));
    }

    [Fact]
    public async Task A_public_key_in_place_of_the_private_one_is_reported()
    {
        await File.WriteAllTextAsync(manager.Key.PrivateKeyFile, manager.Key.PublicKey);

        await AssertFailsAsync("Cannot read the private key", SendAsync(("a.csv", [1])));
    }

    [Fact]
    public async Task A_server_that_hangs_up_is_tried_five_times()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var url = new Uri($"sftp://mpi@{listener.LocalEndpoint}");

        var sending = SftpUpload.SendAsync(
            url,
            fixture.Server.HostKeyFingerprint,
            manager.Key.PrivateKeyFile,
            [],
            TestTimeout.Token
        );
        for (var attempt = 0; attempt < 5; attempt++)
            (await listener.AcceptSocketAsync(TestTimeout.Token)).Dispose();

        await AssertFailsAsync("Could not send files", sending);
    }

    private Task SendAsync(params (string Name, byte[] Content)[] files) =>
        SftpUpload.SendAsync(
            fixture.Server.Url,
            fixture.Server.HostKeyFingerprint,
            manager.Key.PrivateKeyFile,
            files,
            TestTimeout.Token
        );

    private async Task AssertFailsAsync(string message, Task sending)
    {
        Assert.Contains(message, (await Assert.ThrowsAsync<ServerException>(() => sending)).Message);
        Assert.Empty(manager.Entries);
    }
}
