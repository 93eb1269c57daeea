using System.Text;
using System.Text.RegularExpressions;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>The <c>NAME.sha256</c> file by which a sender vouches that NAME is complete.</summary>
internal static partial class ChecksumFile
{
    public const string Extension = ".sha256";

    public static byte[] For(string name, byte[] content) =>
        Encoding.UTF8.GetBytes($"{BlobStore.HashOf(content)}  {name}\n");

    /// <summary>The hash in what sha256sum, shasum, certutil or Get-FileHash wrote, or "" if there is none.</summary>
    public static string Read(Stream file)
    {
        using var reader = new StreamReader(file, detectEncodingFromByteOrderMarks: true);
        var text = new char[4096];
        return Sha256().Match(new string(text, 0, reader.ReadBlock(text))).Value.ToLowerInvariant();
    }

    [GeneratedRegex(@"\b[0-9a-fA-F]{64}\b")]
    private static partial Regex Sha256();
}
