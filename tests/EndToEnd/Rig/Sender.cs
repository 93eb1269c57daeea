using Mpi.Cli.LocalServers;
using Renci.SshNet;

namespace Mpi.EndToEndTests;

/// <summary>A registered manager with its own key, connected to the drop.</summary>
internal sealed class Sender(SftpClient client) : IDisposable
{
    public SftpClient Sftp => client;

    public static async Task<Sender> RegisterAsync(Platform platform, string manager, params string[] options)
    {
        var key = await SshKeyPair.GenerateAsync(platform.PathOf($"keys/{Guid.NewGuid():N}"), Patience.Token);
        await platform.MpiAsync(["manager", "add", manager, "--key", $"{key.PrivateKeyFile}.pub", .. options]);
        var url = (await platform.SftpAsync()).Url;
        var client = new SftpClient(url.Host, url.Port, Environment.UserName, new PrivateKeyFile(key.PrivateKeyFile));
        await client.ConnectAsync(Patience.Token);
        return new Sender(client);
    }

    public void Send(string name, byte[] content) => client.UploadFile(new MemoryStream(content), name);

    public async Task<(string Name, string Text)> ReceiptAsync(long submission)
    {
        string? path = null;
        await Patience.UntilAsync(() =>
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
