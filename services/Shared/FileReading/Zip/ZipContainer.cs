using System.IO.Compression;
using System.Text;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Deflate64;
using SharpCompressMode = SharpCompress.Compressors.CompressionMode;

namespace Mpi.FileReading;

/// <summary>Lists the files in a ZIP, and decrypts and decompresses each one when it is opened.</summary>
/// <remarks>
/// To stop ZIP bombs, the declared sizes count against the read limits before anything is decompressed, and no entry
/// may exceed its declared size. Libraries supply the decompressors and ciphers, but none of their ZIP readers opens
/// every supported file: see docs/decisions/0006-zip-files.md.
/// </remarks>
internal sealed class ZipContainer
{
    private const string FileDescription = "ZIP or workbook";
    private const int MaxNameLength = 1_000;

    // The supported compression methods (APPNOTE 4.4.5).
    private const int Stored = 0;
    private const int Deflate = 8;
    private const int Deflate64 = 9;
    private const int BZip2 = 12;

    // A ZIP does not record how its password was encoded. For a character such as £ or é, Windows programs use a DOS or
    // Windows code page instead of UTF-8.
    private static readonly int[] PasswordCodePages = [850, 1252, 437];

    private readonly Stream seekable;
    private readonly string? password;

    /// <exception cref="RefusalException">The ZIP's directory is damaged, or the ZIP exceeds a limit.</exception>
    public ZipContainer(Stream seekable, string? password, ReadLimitTracker limitTracker)
    {
        this.seekable = seekable;
        this.password = password;
        var directory = ZipDirectory.Find(seekable)
            ?? throw new RefusalException(
                "damaged-file",
                "The ZIP or workbook is cut short or damaged at its end. Send it again."
            );
        try
        {
            var unclaimedBytes = seekable.Length;
            foreach (var entry in directory.ReadEntries(seekable))
            {
                limitTracker.CountEntry();
                limitTracker.CountExpandedBytes(entry.Size);

                // Entries that overlap could make a small file slow to read, so together they must fit in the file.
                unclaimedBytes -= entry.CompressedSize;
                if (unclaimedBytes < 0)
                    throw RefusalException.Damaged(FileDescription);
                if (entry.IsDirectory)
                    continue;

                IsEncrypted |= entry.IsEncrypted;
                HasUnencryptedData |= !entry.IsEncrypted && entry.Size > 0;
                Files.Add(new SourceFile(DisplayName(entry.Name), entry.Size, () => Open(entry)));
            }
        }
        catch (Exception error) when (RefusalException.IsCausedByContent(error))
        {
            throw RefusalException.From(error, FileDescription);
        }
    }

    /// <summary>The entries other than directories. Their names are labels, never used as paths on disk.</summary>
    public List<SourceFile> Files { get; } = [];

    /// <summary>Whether any file is encrypted.</summary>
    public bool IsEncrypted { get; }

    /// <summary>Whether any file has content that is not encrypted.</summary>
    public bool HasUnencryptedData { get; }

    /// <summary>Keeps the end of a very long name, which is the part that identifies the file.</summary>
    private static string DisplayName(string name) =>
        name.Length == 0 ? "unnamed" : name[^Math.Min(name.Length, MaxNameLength)..];

    /// <summary>The password in UTF-8, and then in each code page that can represent it.</summary>
    private static IEnumerable<byte[]> EncodePassword(string password)
    {
        yield return Encoding.UTF8.GetBytes(password);
        if (Ascii.IsValid(password))
            yield break;

        foreach (var codePage in PasswordCodePages)
        {
            var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;
            var bytes = encoding.GetBytes(password);
            if (encoding.GetString(bytes) == password)
                yield return bytes;
        }
    }

    private static Stream Decompress(Stream compressed, int method) =>
        method switch
        {
            Deflate => new DeflateStream(compressed, CompressionMode.Decompress),
            Deflate64 => OpenDeflate64(compressed),
            BZip2 => OpenBZip2(compressed),
            _ => compressed,
        };

    // These two are separate methods so that the runtime loads SharpCompress only for a ZIP that needs it.
    private static Deflate64Stream OpenDeflate64(Stream compressed) => new(compressed, SharpCompressMode.Decompress);

    private static BZip2Stream OpenBZip2(Stream compressed) =>
        BZip2Stream.Create(compressed, SharpCompressMode.Decompress, decompressConcatenated: false);

    /// <summary>The error to report if the entry cannot be read.</summary>
    private static RefusalException FailureFor(ZipEntryInfo entry)
    {
        if (!entry.IsEncrypted)
            return RefusalException.Damaged(FileDescription);

        // ZipCrypto checks a password against a single byte, so a wrong password cannot always be told from damage.
        return new RefusalException(
            "zip-password",
            "The ZIP cannot be opened: the password is wrong, or the file is damaged. "
                + "Encrypt it again with the agreed password."
        );
    }

    private ZipEntryStream Open(ZipEntryInfo entry)
    {
        // Other methods, such as LZMA, are refused because the file dictates how much memory they use.
        if (entry.Method is not (Stored or Deflate or Deflate64 or BZip2) || entry.HasStrongEncryption)
        {
            throw new RefusalException(
                "unsupported-format",
                "The ZIP is packed or encrypted with a method that is not supported. "
                    + "Create it again with Deflate compression, and with AES-256 if it is encrypted."
            );
        }

        if (entry.IsEncrypted && string.IsNullOrEmpty(password))
        {
            throw new RefusalException(
                "zip-password",
                "The ZIP is encrypted and the password is missing. Supply the agreed password."
            );
        }

        var failure = FailureFor(entry);
        try
        {
            var decrypted = entry.IsEncrypted ? Decrypt(entry) : ZipDirectory.OpenRawData(seekable, entry);
            if (decrypted is null)
                throw failure;

            // The wrapper stops a decompressor from closing the stream, which ZipEntryStream must read to its end.
            var decompressed = Decompress(new ForwardStream(decrypted), entry.Method);
            return new ZipEntryStream(decompressed, decrypted, entry, failure);
        }
        catch (Exception error) when (RefusalException.IsCausedByContent(error))
        {
            throw failure;
        }
    }

    /// <returns>Null if no encoding of the password matches the entry.</returns>
    private Stream? Decrypt(ZipEntryInfo entry)
    {
        foreach (var passwordBytes in EncodePassword(password!))
        {
            var rawData = ZipDirectory.OpenRawData(seekable, entry);
            var decrypted = entry.UsesAes
                ? ZipAesStream.Open(rawData, entry, passwordBytes)
                : ZipCryptoStream.Open(rawData, entry, passwordBytes);
            if (decrypted is not null)
                return decrypted;
        }

        return null;
    }
}
