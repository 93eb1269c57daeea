using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Checks managers' SSH public keys, and writes the lines of sshd's <c>authorized_keys</c> that confine each key to its
/// manager's folder.
/// </summary>
internal static class AuthorizedKeys
{
    private const string Remedy = "Give the one line of the .pub file that `ssh-keygen -t ed25519` writes.";

    /// <returns>
    /// Null if the text is exactly one well-formed public key of a supported type. Otherwise, what is wrong and how to
    /// correct it.
    /// </returns>
    public static string? Check(string publicKey) =>
        FindProblem(publicKey.Trim()) is { } fault ? $"{fault} {Remedy}" : null;

    /// <summary>The key's type and data without its comment, so that equal keys are equal strings.</summary>
    public static string Normalise(string publicKey)
    {
        if (Check(publicKey) is { } fault)
            throw new ArgumentException(fault, nameof(publicKey));

        var words = Words(publicKey.Trim());
        return $"{words[0]} {Convert.ToBase64String(Convert.FromBase64String(words[1]))}";
    }

    /// <summary>The key's SHA-256 fingerprint, as <c>ssh-keygen -l</c> prints it.</summary>
    public static string Fingerprint(string publicKey)
    {
        var keyData = Convert.FromBase64String(Words(Normalise(publicKey))[1]);
        var digest = Convert.ToBase64String(SHA256.HashData(keyData));
        return $"SHA256:{digest.TrimEnd('=')}";
    }

    /// <summary>
    /// Returns an <c>authorized_keys</c> line, without a line ending, that allows the key SFTP access to the folder and
    /// nothing else, whatever command the client asks for.
    /// </summary>
    /// <remarks>
    /// The line runs <see cref="SftpSession"/>, which serves a folder as if it were the whole file system. See
    /// docs/decisions/0011-sftp-server.md.
    /// </remarks>
    public static string Line(string publicKey, string folder)
    {
        if (folder.Any(char.IsControl))
            throw new ArgumentException(
                "A line of authorized_keys cannot name a folder with a control character.",
                nameof(folder)
            );

        // Each path is quoted twice: here for the shell that runs the command, and below for sshd, which unescapes only \".
        var dotnet = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet");
        var tool = Path.Combine(AppContext.BaseDirectory, "mpi.dll");
        var command =
            $"DOTNET_EnableDiagnostics=0 exec {Quote(dotnet)} {Quote(tool)} {SftpSession.Command} {Quote(folder)}";

        return $"restrict,command=\"{command.Replace("\"", "\\\"")}\" {Normalise(publicKey)}";
    }

    private static string Quote(string path) => $"'{Path.GetFullPath(path).Replace("'", @"'\''")}'";

    private static string? FindProblem(string text)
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
            [var type, var data, ..] when PublicKeyData.IsSupportedType(type) && Base64.IsValid(data) =>
                PublicKeyData.FindProblem(type, Convert.FromBase64String(data)),
            [var type, ..] when PublicKeyData.IsSupportedType(type) => PublicKeyData.Damaged,
            ["ssh-dss", ..] => "DSA keys are too weak.",
            var words when words.Any(PublicKeyData.IsSupportedType) =>
                "Nothing may come before the key's type, not even options.",
            _ => "This is not an Ed25519, ECDSA or RSA public key in OpenSSH's format.",
        };
    }

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
}
