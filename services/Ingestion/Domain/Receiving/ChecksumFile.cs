using System.Text;
using System.Text.RegularExpressions;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>The <c>NAME.sha256</c> file that a sender can supply to prove that NAME arrived complete.</summary>
internal static partial class ChecksumFile
{
    public const string Extension = ".sha256";

    /// <summary>Creates a checksum file's content, in the format of <c>sha256sum</c>.</summary>
    public static byte[] For(string name, byte[] content) =>
        Encoding.UTF8.GetBytes($"{BlobStore.HashOf(content)}  {name}\n");

    /// <summary>
    /// Finds the hash in the output of sha256sum, shasum, certutil or Get-FileHash. Returns "" if there is none.
    /// </summary>
    public static string Read(Stream file)
    {
        using var reader = new StreamReader(file, detectEncodingFromByteOrderMarks: true);
        var text = new char[4096];
        var length = reader.ReadBlock(text);
        return Sha256().Match(new string(text, 0, length)).Value.ToLowerInvariant();
    }

    [GeneratedRegex(@"\b[0-9a-fA-F]{64}\b")]
    private static partial Regex Sha256();
}
