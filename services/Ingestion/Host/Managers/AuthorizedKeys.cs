using System.Buffers.Text;
using System.Security.Cryptography;

namespace Mpi.Ingestion.Host;

/// <summary>Managers' public keys, and the lines of sshd's <c>authorized_keys</c> that confine each to its own folder.</summary>
internal static class AuthorizedKeys
{
    private const string Remedy = "Give the one line of the .pub file that `ssh-keygen -t ed25519` writes.";

    /// <returns>Null for exactly one well-formed public key of a sound type; otherwise what is wrong, and the remedy.</returns>
    public static string? Check(string publicKey) =>
        FaultOf(publicKey.Trim()) is { } fault ? $"{fault} {Remedy}" : null;

    /// <summary>The key's type and data without its comment, so that equal keys are equal strings.</summary>
    public static string Normalise(string publicKey)
    {
        if (Check(publicKey) is { } fault)
            throw new ArgumentException(fault, nameof(publicKey));

        var words = Words(publicKey.Trim());
        return $"{words[0]} {Convert.ToBase64String(Convert.FromBase64String(words[1]))}";
    }

    /// <summary>The key's SHA-256 fingerprint, as <c>ssh-keygen -l</c> prints it.</summary>
    public static string Fingerprint(string publicKey) =>
        $"SHA256:{Convert.ToBase64String(SHA256.HashData(Convert.FromBase64String(Words(Normalise(publicKey))[1]))).TrimEnd('=')}";

    /// <summary>One line, without its ending, that gives the key SFTP in the folder and nothing else, whatever the client asks.</summary>
    /// <remarks>OpenSSH's own SFTP server confines only by chroot, which needs root. rclone serves a folder as the whole tree.</remarks>
    public static string Line(string publicKey, string folder)
    {
        if (folder.Any(char.IsControl))
            throw new ArgumentException(
                "A line of authorized_keys cannot name a folder with a control character.",
                nameof(folder)
            );

        // Quoted twice: here for the shell that runs the command, and below for sshd, which unescapes only \".
        var path = $"'{Path.GetFullPath(folder).Replace("'", @"'\''")}'";

        // Listings are never cached, because the platform takes files and leaves receipts while the manager is connected.
        // rclone puts a client's parallel writes back in order, and on a busy machine needs more than its default second for that.
        var serve =
            $"rclone serve sftp --stdio --config /dev/null --quiet --dir-cache-time 0 --vfs-write-wait 20s {path}";

        // A client can neither make nor read a link, but rclone would write through one that someone had made on the server.
        var command = $"find {path}/. -type l -delete 2>/dev/null; exec {serve}";

        return $"restrict,command=\"{command.Replace("\"", "\\\"")}\" {Normalise(publicKey)}";
    }

    private static string? FaultOf(string text)
    {
        if (
            text.Contains("PRIVATE KEY", StringComparison.Ordinal)
            || text.StartsWith("PuTTY-User-Key-File", StringComparison.Ordinal)
        )
            return "This is a private key, which must stay with its owner.";
        if (text.StartsWith("---- BEGIN SSH2", StringComparison.Ordinal))
            return "This key is in the SSH2 format, which `ssh-keygen -i -f FILE` converts.";
        if (text.AsSpan().ContainsAny('\n', '\r'))
            return "There is more than one line.";

        return Words(text) switch
        {
            [] => "The key is empty.",
            [var type, var data, ..] when PublicKeyData.IsSoundType(type) && Base64.IsValid(data) =>
                PublicKeyData.FaultOf(type, Convert.FromBase64String(data)),
            [var type, ..] when PublicKeyData.IsSoundType(type) => PublicKeyData.Damaged,
            ["ssh-dss", ..] => "DSA keys are too weak.",
            var words when words.Any(PublicKeyData.IsSoundType) =>
                "Nothing may come before the key's type, not even options.",
            _ => "This is not an Ed25519, ECDSA or RSA public key in OpenSSH's format.",
        };
    }

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
}
