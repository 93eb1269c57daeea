using CliWrap;
using Mpi.Ingestion.Host;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// A private OpenSSH server on loopback. Every manager signs in as the account that runs the installation, and the
/// manager's key decides which folder it can reach.
/// </summary>
internal sealed class SftpServer
{
    private const string PortFile = "port";
    private const string HostKeyFile = "host_key";
    private const string EcdsaHostKeyFile = "host_key_ecdsa";
    private const string SettingsFile = "sshd_config";

    // sshd writes its own pid file once it is listening.
    private const string ListeningFile = "listening";

    private readonly ServerFolder folder;
    private readonly string authorizedKeysFile;
    private readonly Daemon daemon;

    /// <param name="authorizedKeysFile">
    /// A file of lines from <see cref="AuthorizedKeys.Line"/>. It is read at each sign-in, and may be absent.
    /// </param>
    public SftpServer(string folder, string authorizedKeysFile)
    {
        this.folder = new ServerFolder(folder);
        this.authorizedKeysFile = Path.GetFullPath(authorizedKeysFile);
        daemon = new Daemon("The SFTP server", this.folder, "sshd");
    }

    public bool IsRunning => daemon.IsRunning;

    public Uri Url => new($"sftp://{Uri.EscapeDataString(Environment.UserName)}@127.0.0.1:{folder.ReadPort(PortFile)}");

    /// <summary>The fingerprint that OpenSSH shows to a client that connects for the first time.</summary>
    public string HostKeyFingerprint => AuthorizedKeys.Fingerprint(folder.Read($"{HostKeyFile}.pub"));

    /// <summary>
    /// The fingerprint that a client without Ed25519, such as JSch 0.1.55, sees. Null for a server that an earlier
    /// version started.
    /// </summary>
    public string? EcdsaHostKeyFingerprint =>
        File.Exists(folder.PathOf($"{EcdsaHostKeyFile}.pub"))
            ? AuthorizedKeys.Fingerprint(folder.Read($"{EcdsaHostKeyFile}.pub"))
            : null;

    public Task StartAsync(CancellationToken cancellationToken) =>
        folder.WithLockAsync(
            async () =>
            {
                if (!File.Exists(folder.PathOf($"{HostKeyFile}.pub")))
                    await SshKeyPair.GenerateAsync(folder.PathOf(HostKeyFile), cancellationToken);
                if (!File.Exists(folder.PathOf($"{EcdsaHostKeyFile}.pub")))
                    await SshKeyPair.GenerateAsync(folder.PathOf(EcdsaHostKeyFile), "ecdsa", cancellationToken);

                // As root, sshd requires this empty folder, which is otherwise created only when the system's sshd
                // starts.
                if (Environment.IsPrivilegedProcess && OperatingSystem.IsLinux())
                    await Programs
                        .Command("mkdir", "-p", "-m", "755", "/run/sshd")
                        .RunAsync("create /run/sshd", cancellationToken);

                var versionSettings = await VersionSettingsAsync(cancellationToken);
                await daemon.StartAsync(
                    () => Configure(versionSettings),
                    _ => Task.FromResult(File.Exists(folder.PathOf(ListeningFile))),
                    cancellationToken
                );
            },
            cancellationToken
        );

    public Task StopAsync(CancellationToken cancellationToken) =>
        folder.Exists
            ? folder.WithLockAsync(() => daemon.StopAsync(cancellationToken), cancellationToken)
            : Task.CompletedTask;

    private Command Configure(string versionSettings)
    {
        File.Delete(folder.PathOf(ListeningFile));
        folder.Write(
            SettingsFile,
            $"""
            # Written again at every start.
            ListenAddress 127.0.0.1:{folder.ChoosePort(PortFile)}
            HostKey {Quote(folder.PathOf(HostKeyFile))}
            HostKey {Quote(folder.PathOf(EcdsaHostKeyFile))}
            PidFile {Quote(folder.PathOf(ListeningFile))}

            AuthenticationMethods publickey
            PasswordAuthentication no
            KbdInteractiveAuthentication no
            AuthorizedKeysFile {Quote(authorizedKeysFile.Replace("%", "%%"))}
            AllowUsers {Quote(Environment.UserName)}
            PermitRootLogin forced-commands-only
            UsePAM {(IsLockedRoot() ? "yes" : "no")}
            # Strict modes would refuse any data folder under /tmp.
            StrictModes no
            MaxStartups 100
            {versionSettings}

            DisableForwarding yes
            PermitTTY no
            PermitUserRC no
            # Must be declared, but each key's own command runs in its place.
            Subsystem sftp /usr/bin/false
            # Without a home, the account's shell reads no start-up file, whose output would corrupt the SFTP stream.
            SetEnv HOME=/nonexistent PATH=/usr/bin:/bin

            """
        );

        return Programs.Command("sshd", "-D", "-e", "-f", folder.PathOf(SettingsFile));
    }

    /// <summary>
    /// Turns off per-source penalties if this sshd has them. From version 9.8, sshd blocks an address after failed
    /// sign-ins, and here all clients share one address.
    /// </summary>
    private async Task<string> VersionSettingsAsync(CancellationToken cancellationToken)
    {
        const string NoPenalties = "PerSourcePenalties no";
        var trial = await Programs
            .Command("sshd", "-t", "-f", "/dev/null", "-h", folder.PathOf(HostKeyFile), "-o", NoPenalties)
            .WithValidation(CommandResultValidation.None)
            .ExecuteAsync(cancellationToken);

        return trial.IsSuccess ? NoPenalties : "";
    }

    /// <summary>
    /// Whether the server runs as root and root's password is locked, as on Ubuntu. Without PAM, sshd refuses such an
    /// account even with a valid key.
    /// </summary>
    private static bool IsLockedRoot() =>
        Environment.IsPrivilegedProcess
        && File.Exists("/etc/shadow")
        && File.ReadLines("/etc/shadow").Any(line => line.StartsWith("root:!", StringComparison.Ordinal));

    private static string Quote(string value) => $"\"{value.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";
}
