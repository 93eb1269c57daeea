using CliWrap;
using CliWrap.Buffered;
using Mpi.Cli.LocalServers;
using Mpi.Ingestion.Host;
using Renci.SshNet;

namespace Mpi.LocalServers.Tests.Sftp;

/// <summary>A running SFTP server, to which each test adds managers of its own.</summary>
public sealed class SftpFixture : IAsyncLifetime
{
    private readonly TempFolder temp = new();
    private int managers;

    public SftpFixture() => Server = new SftpServer(ServerFolder, KeysFile);

    internal SftpServer Server { get; }

    internal string ServerFolder => temp.PathOf("sshd");

    internal string KeysFile => temp.PathOf("authorized_keys");

    public async ValueTask InitializeAsync() => await Server.StartAsync(TestTimeout.Token);

    public async ValueTask DisposeAsync()
    {
        await Server.StopAsync(TestTimeout.Token);
        temp.Dispose();
    }

    internal async Task<Manager> AddManagerAsync()
    {
        var code = $"M{++managers}";
        var folder = Directory.CreateDirectory(temp.PathOf($"managers/{code}")).FullName;
        var key = await SshKeyPair.GenerateAsync(temp.PlainPathOf(code), TestTimeout.Token);
        await File.AppendAllLinesAsync(KeysFile, [AuthorizedKeys.Line(key.PublicKey, folder)]);
        return new Manager(code, folder, key);
    }

    internal async Task<SftpClient> ConnectAsync(Manager manager)
    {
        var client = new SftpClient(
            Server.Url.Host,
            Server.Url.Port,
            Environment.UserName,
            new PrivateKeyFile(manager.Key.PrivateKeyFile)
        );
        await client.ConnectAsync(TestTimeout.Token);
        return client;
    }

    /// <summary>
    /// Runs OpenSSH's <c>ssh</c> or <c>sftp</c> against this server, with none of the user's own settings or keys.
    /// </summary>
    internal async Task<BufferedCommandResult> OpenSshAsync(
        string program,
        Manager manager,
        string[] arguments,
        string input = ""
    )
    {
        var knownHosts = temp.PlainPathOf("known_hosts");
        await File.WriteAllTextAsync(
            knownHosts,
            $"drop {await File.ReadAllTextAsync(Path.Combine(ServerFolder, "host_key.pub"))}"
        );
        string[] settings =
        [
            $"HostName={Server.Url.Host}",
            $"Port={Server.Url.Port}",
            $"IdentityFile={manager.Key.PrivateKeyFile}",
            "IdentitiesOnly=yes",
            "HostKeyAlias=drop",
            $"UserKnownHostsFile={knownHosts}",
            "BatchMode=yes",
            "ExitOnForwardFailure=yes",
        ];

        return await Programs
            .Command(program, ["-F", "/dev/null", .. settings.Select(setting => $"-o{setting}"), .. arguments])
            .WithWorkingDirectory(Directory.CreateDirectory(LocalPathOf("")).FullName)
            .WithStandardInputPipe(PipeSource.FromString(input))
            .WithValidation(CommandResultValidation.None)
            .ExecuteBufferedAsync(TestTimeout.Token);
    }

    internal Task<BufferedCommandResult> SftpAsync(Manager manager, params string[] commands) =>
        OpenSshAsync("sftp", manager, ["-b", "-", "drop"], string.Join('\n', commands));

    /// <summary>A file in the folder in which OpenSSH's clients run.</summary>
    internal string LocalPathOf(string name) => temp.PlainPathOf($"client/{name}");
}

internal sealed record Manager(string Code, string Folder, SshKeyPair Key)
{
    public IEnumerable<string> Entries =>
        new DirectoryInfo(Folder).GetFileSystemInfos().Select(entry => entry.Name).Order();

    public string PathOf(string name) => Path.Combine(Folder, name);
}
