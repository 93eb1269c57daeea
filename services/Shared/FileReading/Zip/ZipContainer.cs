using System.IO.Compression;
using System.Text;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Deflate64;
using SharpMode = SharpCompress.Compressors.CompressionMode;

namespace Mpi.FileReading;

/// <summary>A ZIP's files. Their declared sizes are charged before anything is inflated, and none may outgrow its declaration.</summary>
/// <remarks>
/// SharpCompress supplies only the rarer inflaters. Its own reader (0.50.10) refuses sound encrypted ZIPs that were written as a stream,
/// and SharpZipLib's has no Deflate64.
/// </remarks>
internal sealed class ZipContainer
{
    private const string Subject = "ZIP or workbook";
    private const int LongestName = 1_000;
    private const int Stored = 0,
        Deflate = 8,
        Deflate64 = 9,
        BZip2 = 12;

    // A ZIP does not say how its password was encoded. Windows programs use the DOS or the Windows code page for a £ or an accent.
    private static readonly int[] PasswordCodePages = [850, 1252, 437];

    private readonly Stream seekable;
    private readonly string? password;

    public ZipContainer(Stream seekable, string? password, ReadLimitTracker budget)
    {
        (this.seekable, this.password) = (seekable, password);
        var directory = ZipDirectory.Find(seekable)
            ?? throw new RefusalException(
                "damaged-file",
                "The ZIP or workbook is cut short or damaged at its end. Send it again."
            );
        try
        {
            var unclaimed = seekable.Length;
            foreach (var entry in directory.Read(seekable))
            {
                budget.SpendEntry();
                budget.SpendExpansion(entry.Size);

                // Entries that share the same bytes could make a small file slow to read.
                if ((unclaimed -= entry.PackedSize) < 0)
                    throw RefusalException.Damaged(Subject);
                if (entry.IsDirectory)
                    continue;

                IsEncrypted |= entry.IsEncrypted;
                HasPlainData |= !entry.IsEncrypted && entry.Size > 0;
                var name = entry.Name.Length == 0 ? "unnamed" : entry.Name[^Math.Min(entry.Name.Length, LongestName)..];
                Files.Add(new SourceFile(name, entry.Size, () => Open(entry)));
            }
        }
        catch (Exception error)
        {
            throw RefusalException.From(error, Subject);
        }
    }

    /// <summary>Entry names are labels only, and are never used as paths.</summary>
    public List<SourceFile> Files { get; } = [];

    public bool IsEncrypted { get; }

    public bool HasPlainData { get; }

    private static IEnumerable<byte[]> Spellings(string password) =>
        PasswordCodePages
            .Where(_ => !Ascii.IsValid(password))
            .Select(codePage => CodePagesEncodingProvider.Instance.GetEncoding(codePage)!)
            .Where(encoding => encoding.GetString(encoding.GetBytes(password)) == password)
            .Prepend(Encoding.UTF8)
            .Select(encoding => encoding.GetBytes(password));

    // Methods of their own, so that an ordinary ZIP never loads SharpCompress.
    private static Deflate64Stream OpenDeflate64(Stream packed) => new(packed, SharpMode.Decompress);

    private static BZip2Stream OpenBZip2(Stream packed) =>
        BZip2Stream.Create(packed, SharpMode.Decompress, decompressConcatenated: false);

    private ZipEntryStream Open(ZipRecord entry)
    {
        // The other methods let the file choose how much memory to take.
        if (entry.Method is not (Stored or Deflate or Deflate64 or BZip2) || entry.HasStrongEncryption)
        {
            throw new RefusalException(
                "unsupported-format",
                "The ZIP is packed or encrypted with a method that is not read. Pack it again with Deflate, and AES-256 if encrypted."
            );
        }

        if (entry.IsEncrypted && string.IsNullOrEmpty(password))
            throw new RefusalException(
                "zip-password",
                "The ZIP is encrypted and the password is missing. Supply the agreed password."
            );

        // ZipCrypto checks a password with one byte, so a wrong one can look like damage.
        var failure = entry.IsEncrypted
            ? new RefusalException(
                "zip-password",
                "The ZIP will not open: the password is wrong, or the file is damaged. "
                    + "Encrypt it again with the agreed password."
            )
            : RefusalException.Damaged(Subject);
        try
        {
            var packed = entry.IsEncrypted ? Decrypt(entry) ?? throw failure : ZipDirectory.OpenPacked(seekable, entry);
            var view = new ForwardStream(packed);
            Stream inflated = entry.Method switch
            {
                Deflate => new DeflateStream(view, CompressionMode.Decompress),
                Deflate64 => OpenDeflate64(view),
                BZip2 => OpenBZip2(view),
                _ => view,
            };
            return new ZipEntryStream(inflated, packed, entry, failure);
        }
        catch (Exception)
        {
            throw failure;
        }
    }

    private Stream? Decrypt(ZipRecord entry)
    {
        Func<Stream, ZipRecord, byte[], Stream?> open =
            entry.AesKeyBytes > 0 ? ZipAesStream.Open : ZipCryptoStream.Open;
        return Spellings(password!)
            .Select(bytes => open(ZipDirectory.OpenPacked(seekable, entry), entry, bytes))
            .FirstOrDefault(stream => stream is not null);
    }
}
