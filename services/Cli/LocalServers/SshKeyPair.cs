using Mpi.Ingestion.Host;

namespace Mpi.Cli.LocalServers;

/// <summary>An SSH private key file and its public key.</summary>
/// <param name="PublicKey">In the form that <see cref="AuthorizedKeys.Normalise"/> gives.</param>
internal sealed record SshKeyPair(string PrivateKeyFile, string PublicKey)
{
    /// <summary>
    /// Writes a new Ed25519 key without a passphrase, and its <c>.pub</c> file, replacing any existing ones.
    /// </summary>
    public static Task<SshKeyPair> GenerateAsync(string privateKeyFile, CancellationToken cancellationToken) =>
        GenerateAsync(privateKeyFile, "ed25519", cancellationToken);

    /// <summary>The same, for any type of key that <c>ssh-keygen -t</c> takes.</summary>
    public static async Task<SshKeyPair> GenerateAsync(
        string privateKeyFile,
        string type,
        CancellationToken cancellationToken
    )
    {
        var path = Path.GetFullPath(privateKeyFile);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Delete(path);

        await Programs
            .Command("ssh-keygen", "-q", "-t", type, "-N", "", "-C", "", "-f", path)
            .RunAsync("generate an SSH key", cancellationToken);

        return new SshKeyPair(
            path,
            AuthorizedKeys.Normalise(await File.ReadAllTextAsync($"{path}.pub", cancellationToken))
        );
    }
}
