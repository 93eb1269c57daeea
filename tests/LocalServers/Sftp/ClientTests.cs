using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Host;
using Renci.SshNet.Common;

namespace Mpi.LocalServers.Tests.Sftp;

/// <summary>Uploads and resumes files with the SFTP clients that managers use.</summary>
public sealed class ClientTests(SftpFixture fixture) : IClassFixture<SftpFixture>, IAsyncLifetime
{
    private const int AlreadySent = 300_001;

    private readonly byte[] content = new byte[1_000_000];
    private Manager manager = null!;

    public async ValueTask InitializeAsync()
    {
        manager = await fixture.AddManagerAsync();
        new Random(1).NextBytes(content);
        Directory.CreateDirectory(fixture.LocalPathOf(""));
        await File.WriteAllBytesAsync(fixture.LocalPathOf("a.zip"), content);

        // The first byte differs from the local file's, which shows whether a client resumed or started again.
        content[0]++;
        await File.WriteAllBytesAsync(manager.PathOf("resumed.zip"), content[..AlreadySent]);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task OpenSSH_uploads_and_resumes()
    {
        var result = await fixture.SftpAsync(
            manager,
            "put -p a.zip new.zip",
            "reput a.zip resumed.zip",
            "mkdir 2025",
            "ls -l",
            "rmdir 2025"
        );

        Assert.True(result.IsSuccess, result.StandardError);
        await AssertBothArrivedAsync();
    }

    [Fact]
    public async Task Lftp_uploads_and_resumes()
    {
        var ssh =
            $"ssh -F /dev/null -oBatchMode=yes -oStrictHostKeyChecking=no -oUserKnownHostsFile=/dev/null -i {manager.Key.PrivateKeyFile}";
        var script =
            $"set sftp:connect-program '{ssh}'; set net:max-retries 1; set cmd:fail-exit yes; "
            + $"open -u {Environment.UserName}, sftp://127.0.0.1:{fixture.Server.Url.Port}; put a.zip -o new.zip; put -c a.zip -o resumed.zip; ls";

        await RunAsync("lftp", "--norc", "-c", script);

        await AssertBothArrivedAsync();
    }

    [Fact]
    public async Task Paramiko_uploads_and_resumes()
    {
        const string Script = """
            import sys, paramiko
            port, user, key = sys.argv[1:]
            transport = paramiko.Transport(("127.0.0.1", int(port)))
            transport.connect(username=user, pkey=paramiko.Ed25519Key.from_private_key_file(key))
            sftp = paramiko.SFTPClient.from_transport(transport)
            sftp.put("a.zip", "new.zip")
            with sftp.open("resumed.zip", "ab") as remote:
                remote.write(open("a.zip", "rb").read()[sftp.stat("resumed.zip").st_size:])
            transport.close()
            """;

        await RunAsync(
            "/usr/bin/python3",
            "-c",
            Script,
            $"{fixture.Server.Url.Port}",
            Environment.UserName,
            manager.Key.PrivateKeyFile
        );

        await AssertBothArrivedAsync();
    }

    [Fact]
    public async Task SshNet_uploads_and_resumes()
    {
        using var client = await fixture.ConnectAsync(manager);

        client.WriteAllBytes("new.zip", await File.ReadAllBytesAsync(fixture.LocalPathOf("a.zip")));
        using (var remote = client.Open("resumed.zip", FileMode.Append, FileAccess.Write))
            remote.Write(content.AsSpan(AlreadySent));

        await AssertBothArrivedAsync();
    }

    [Fact]
    public async Task A_client_can_check_the_size_of_an_upload_that_has_just_been_collected()
    {
        using var client = await fixture.ConnectAsync(manager);
        client.UploadFile(new MemoryStream(content), "collected.zip");
        File.Delete(manager.PathOf("collected.zip"));

        Assert.Equal(content.Length, client.GetAttributes("collected.zip").Size);
        Assert.False(client.Exists("collected.zip"));
    }

    [Fact]
    public async Task An_upload_cannot_be_resumed_once_its_first_part_has_gone()
    {
        using var client = await fixture.ConnectAsync(manager);
        File.Delete(manager.PathOf("resumed.zip"));

        Assert.ThrowsAny<SshException>(() =>
        {
            using var remote = client.Open("resumed.zip", FileMode.OpenOrCreate, FileAccess.Write);
            remote.Position = AlreadySent;
            remote.Write(content.AsSpan(AlreadySent));
        });
        Assert.Empty(await File.ReadAllBytesAsync(manager.PathOf("resumed.zip")));
    }

    [Fact]
    public async Task An_open_upload_is_marked_in_the_way_that_network_storage_shows()
    {
        using var client = await fixture.ConnectAsync(manager);
        var file = new FileInfo(manager.PathOf("resumed.zip"));

        using (client.Open("resumed.zip", FileMode.Append, FileAccess.Write))
            Assert.True(OpenFileDetector.IsMarkedAsOpen(file));

        Assert.Null(OpenFileDetector.IsMarkedAsOpen(file));
    }

    private Task<string> RunAsync(string program, params string[] arguments) =>
        Programs
            .Command(program, arguments)
            .WithWorkingDirectory(fixture.LocalPathOf(""))
            .RunAsync($"run {program}", TestTimeout.Token);

    private async Task AssertBothArrivedAsync()
    {
        Assert.Equal(["new.zip", "resumed.zip"], manager.Entries);
        Assert.Equal(
            await File.ReadAllBytesAsync(fixture.LocalPathOf("a.zip")),
            await File.ReadAllBytesAsync(manager.PathOf("new.zip"))
        );
        Assert.Equal(content, await File.ReadAllBytesAsync(manager.PathOf("resumed.zip")));
    }
}
