using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Domain;
using Renci.SshNet;

namespace Mpi.ChaosTests;

/// <summary>The managers' side of the drop. Each file follows its checksum, and none waits for the one before it to be taken.</summary>
internal sealed class Managers(Cluster cluster) : IDisposable
{
    private readonly Dictionary<string, SshKeyPair> keys = [];
    private readonly Dictionary<string, SftpClient> clients = [];

    public async Task<NewManager> IntroduceAsync(string manager)
    {
        keys[manager] = await SshKeyPair.GenerateAsync(cluster.Servers.PathOf($"keys/{keys.Count}"), Patience.Token);
        return new NewManager(manager, new(manager, Grade.A), new([keys[manager].PublicKey]));
    }

    public async Task SendAsync(LoadFile file)
    {
        if (!clients.TryGetValue(file.Manager, out var client))
            clients[file.Manager] = client = await ConnectAsync(file.Manager, cluster.Servers.Sftp.Url.Port);

        Vouch(client, file);
        client.UploadFile(new MemoryStream(file.Content), $"{file.Name}.part");
        client.RenameFile($"{file.Name}.part", file.Name, isPosix: true);
    }

    /// <summary>Loses the connection at the end of a line, so that what has arrived would pass for a whole file.</summary>
    public async Task BreakOffAsync(LoadFile file, bool underItsOwnName)
    {
        using var wire = new Wire(() => cluster.Servers.Sftp.Url.Port);
        using var client = await ConnectAsync(file.Manager, wire.Port);
        if (underItsOwnName)
            Vouch(client, file);

        var upload = client.Create(underItsOwnName ? file.Name : $"{file.Name}.filepart");
        upload.Write(file.Content.AsSpan(0, file.Content.AsSpan(..^1).LastIndexOf((byte)'\n') + 1));
        upload.Flush();
        wire.Cut();
        await Patience.UntilAsync(() => !client.IsConnected);

        // Longer than the drop's quiet period.
        await Task.Delay(underItsOwnName ? 1000 : 0);
    }

    public void Dispose() => clients.Values.ToList().ForEach(client => client.Dispose());

    private static void Vouch(SftpClient client, LoadFile file) =>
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
        await client.ConnectAsync(Patience.Token);
        return client;
    }
}
