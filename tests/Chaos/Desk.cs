using Mpi.Servers;

namespace Mpi.Chaos;

/// <summary>The managers and operators of a run. They try again when the platform does not answer, and never mend it.</summary>
internal sealed class Desk(Cluster cluster, CancellationToken patience) : IDisposable
{
    private readonly PortalClient[] administrator = [.. cluster.Portals.Select(url => new PortalClient(url, Cluster.Token, patience))];
    private PortalClient[] approver = [];

    public Task<T> AskAsync<T>(Func<PortalClient, Task<T>> ask) => UntilAsync(administrator, async portal => (true, await ask(portal)));

    public async Task<Dictionary<string, SshKeyPair>> RegisterAsync(IEnumerable<string> managers)
    {
        using var said = new StringWriter();
        string[] issue =
            ["token", "issue", "bob", "--format", "json", "--url", $"{cluster.Portals[0]}", "--token", Cluster.Token];
        Assert.Equal(0, await Tool.RunAsync(issue, said, TextWriter.Null, patience));
        approver = [.. cluster.Portals.Select(
            url => new PortalClient(url, (string)System.Text.Json.Nodes.JsonNode.Parse($"{said}")!["token"]!, patience))];

        var keys = new Dictionary<string, SshKeyPair>();
        foreach (var manager in managers)
        {
            keys[manager] = await SshKeyPair.GenerateAsync(cluster.Servers.PathOf($"keys/{keys.Count}"), patience);
            await administrator[0].PostAsync<Recorded>(
                "managers", new NewManager(manager, new(manager, Grade.A), new([keys[manager].PublicKey])));
        }

        return keys;
    }

    /// <summary>A manager sends its next file once its last has left its folder, so that their order is known.</summary>
    public async Task SendAsync(SshKeyPair key, string manager, string path)
    {
        while (Directory.GetFiles(cluster.Servers.PathOf($"drop/managers/{Uri.EscapeDataString(manager)}"), "*.csv").Length > 0)
            await Task.Delay(100, patience);

        var (name, content, sftp) = (Path.GetFileName(path), await File.ReadAllBytesAsync(path, patience), cluster.Servers.Sftp);
        await SftpUpload.SendAsync(
            sftp.Url, sftp.HostKeyFingerprint, key.PrivateKeyFile,
            [(name + ChecksumFile.Extension, ChecksumFile.For(name, content)), (name, content)], patience);
    }

    public Task ApproveAsync(Quarter quarter, long entries) => UntilAsync(approver, async portal =>
    {
        var board = await portal.DraftsAsync();
        if (board.Cut == entries && board.Drafts is [var draft, ..] && draft.Release.Quarter <= quarter)
            await portal.PostAsync<Release>("approvals", new NewApproval(draft.Id));
        return (board is { Drafts.IsEmpty: true } && board.Cut == entries, 0);
    });

    public async Task UntilIdleAsync()
    {
        foreach (var each in administrator)
        {
            await UntilAsync([each], async portal => ((await portal.StatusAsync()).Services.TrueForAll(service =>
                service is { Waiting: 0, Failed: 0, Backlog: { Parked: 0, Unrelayed: 0 } }), 0));
        }
    }

    public void Dispose() => Array.ForEach([.. administrator, .. approver], portal => portal.Dispose());

    private async Task<T> UntilAsync<T>(PortalClient[] portals, Func<PortalClient, Task<(bool Done, T Value)>> attempt)
    {
        for (var turn = 0; ; turn++)
        {
            try
            {
                if (await attempt(portals[turn % portals.Length]) is (true, var value))
                    return value;
            }
            catch (RefusedException)
            {
                // The portal, or a service behind it, is down or behind.
            }

            await Task.Delay(300, patience);
        }
    }
}
