using System.Collections.Immutable;
using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Renci.SshNet;

namespace Mpi.ChaosTests;

/// <summary>
/// Acts as the managers, uploading by SFTP. Each file is sent after its checksum, without waiting for the previous file
/// to be processed.
/// </summary>
internal sealed class ManagerSimulator(Cluster cluster) : IDisposable
{
    private readonly Dictionary<string, SshKeyPair> keys = [];
    private readonly Dictionary<string, SftpClient> clients = [];

    /// <summary>The complete files that have been sent, in order.</summary>
    public ImmutableList<SubmissionFile> Sent { get; private set; } = [];

    public async Task<NewManager> CreateRegistrationAsync(string manager)
    {
        keys[manager] = await SshKeyPair.GenerateAsync(cluster.Servers.PathOf($"keys/{keys.Count}"), TestTimeout.Token);
        return new NewManager(manager, new(manager, Grade.A), new([keys[manager].PublicKey]));
    }

    public async Task SendAsync(SubmissionFile file)
    {
        if (!clients.TryGetValue(file.Manager, out var client))
            clients[file.Manager] = client = await ConnectAsync(file.Manager, cluster.Servers.Sftp.Url.Port);

        UploadChecksum(client, file);
        client.UploadFile(new MemoryStream(file.Content), $"{file.Name}.part");
        client.RenameFile($"{file.Name}.part", file.Name, isPosix: true);
        Sent = Sent.Add(file);
    }

    /// <summary>Sends a file without SFTP, for which the released version needs rclone.</summary>
    public void PutInDrop(SubmissionFile file)
    {
        var drop = new DropFolder(cluster.Servers.PathOf("drop"));
        var path = Path.Combine(drop.FolderOf(file.Manager), file.Name);
        drop.Write(path + ChecksumFile.Extension, ChecksumFile.For(file.Name, file.Content));
        drop.Write(path, file.Content);
        Sent = Sent.Add(file);
    }

    /// <summary>
    /// Drops the connection at the end of a line, so that the partial upload looks like a complete file.
    /// </summary>
    public async Task InterruptUploadAsync(SubmissionFile file, bool underItsOwnName)
    {
        using var proxy = new TcpProxy(() => cluster.Servers.Sftp.Url.Port);
        using var client = await ConnectAsync(file.Manager, proxy.Port);
        if (underItsOwnName)
            UploadChecksum(client, file);

        var upload = client.Create(underItsOwnName ? file.Name : $"{file.Name}.filepart");
        upload.Write(file.Content.AsSpan(0, file.Content.AsSpan(..^1).LastIndexOf((byte)'\n') + 1));
        upload.Flush();
        proxy.Cut();
        await TestTimeout.UntilAsync(() => !client.IsConnected);

        // Longer than the drop's quiet period.
        await Task.Delay(underItsOwnName ? 1000 : 0);
    }

    public void Dispose() => clients.Values.ToList().ForEach(client => client.Dispose());

    private static void UploadChecksum(SftpClient client, SubmissionFile file) =>
        client.UploadFile(
            new MemoryStream(ChecksumFile.For(file.Name, file.Content)),
            file.Name + ChecksumFile.Extension
        );

    private async Task<SftpClient> ConnectAsync(string manager, int port)
    {
        var client = new SftpClient(
            "127.0.0.1",
            port,
            Environment.UserName,
            new PrivateKeyFile(keys[manager].PrivateKeyFile)
        );
        await client.ConnectAsync(TestTimeout.Token);
        return client;
    }
}
