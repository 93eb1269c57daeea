using Mpi.Cli.LocalServers;
using Renci.SshNet;

namespace Mpi.EndToEndTests;

/// <summary>A registered manager with its own key, connected to the drop.</summary>
internal sealed class SftpManager(SftpClient client) : IDisposable
{
    public SftpClient Sftp => client;

    public static async Task<SftpManager> RegisterAsync(TestPlatform platform, string manager, params string[] options)
    {
        var key = await SshKeyPair.GenerateAsync(platform.PathOf($"keys/{Guid.NewGuid():N}"), TestTimeout.Token);
        await platform.MpiAsync(["manager", "add", manager, "--key", $"{key.PrivateKeyFile}.pub", .. options]);
        var url = (await platform.SftpAsync()).Url;
        var client = new SftpClient(url.Host, url.Port, Environment.UserName, new PrivateKeyFile(key.PrivateKeyFile));
        await client.ConnectAsync(TestTimeout.Token);
        return new SftpManager(client);
    }

    public void Send(string name, byte[] content) => client.UploadFile(new MemoryStream(content), name);

    public async Task<(string Name, string Text)> ReceiptAsync(long submission)
    {
        string? path = null;
        await TestTimeout.UntilAsync(() =>
            client.Exists("receipts")
            && (
                path = client
                    .ListDirectory("receipts")
                    .FirstOrDefault(file => file.Name.StartsWith($"{submission:000000}-", StringComparison.Ordinal))
                    ?.FullName
            )
                is not null
        );
        return (Path.GetFileName(path!), client.ReadAllText(path!));
    }

    public void Dispose() => client.Dispose();
}
