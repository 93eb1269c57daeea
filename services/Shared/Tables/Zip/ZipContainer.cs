using SharpCompress.Archives;
using SharpCompress.Archives.Zip;
using SharpCompress.Common;
using SharpCompress.Readers;

namespace Mpi.Tables;

/// <summary>A ZIP's files. Their declared sizes are charged before anything is inflated, and none may outgrow its declaration.</summary>
internal sealed class ZipContainer : IDisposable
{
    private const string Subject = "ZIP or workbook";
    private const int LongestName = 1_000;

    private readonly IArchive archive;
    private readonly string? password;

    public ZipContainer(Stream seekable, string? password, Budget budget)
    {
        this.password = string.IsNullOrEmpty(password) ? null : password;
        var declared = ZipFileProbe.DeclaredEntries(seekable)
            ?? throw new RefusalException("damaged-file", "The ZIP or workbook is cut short or damaged at its end. Send it again.");
        try
        {
            archive = Open(seekable, this.password);
            var (count, packedBytes) = (0, 0L);
            foreach (var entry in archive.Entries)
            {
                budget.SpendEntry();
                budget.SpendExpansion(entry.Size);
                (count, packedBytes) = (count + 1, packedBytes + entry.CompressedSize);
                IsEncrypted |= entry.IsEncrypted;
                if (!entry.IsDirectory || entry.Size > 0)
                    Files.Add(Describe(entry));
            }

            // SharpCompress ends its list at a damaged record without a word, and lets entries share the same bytes.
            if ((count != declared && declared != ushort.MaxValue) || packedBytes > seekable.Length)
                throw RefusalException.Damaged(Subject);
        }
        catch (Exception error)
        {
            archive?.Dispose();
            throw RefusalException.From(error, Subject);
        }
    }

    /// <summary>Entry names are labels only, and are never used as paths.</summary>
    public List<SourceFile> Files { get; } = [];

    public bool IsEncrypted { get; }

    public static IArchive Open(Stream seekable, string? password)
    {
        seekable.Position = 0;
        return ZipArchive.OpenArchive(seekable, new ReaderOptions { Password = password, LeaveStreamOpen = true });
    }

    public void Dispose() => archive.Dispose();

    private SourceFile Describe(IArchiveEntry entry)
    {
        var name = string.IsNullOrEmpty(entry.Key) ? "unnamed" : entry.Key[^Math.Min(entry.Key.Length, LongestName)..];

        // WinZip's AE-2 leaves out the checksum, and has an authentication code instead.
        var (size, checksum) = (entry.Size, entry.IsEncrypted && entry.Crc == 0 ? null : (uint?)entry.Crc);
        return new SourceFile(name, size, () => OpenEntry(entry, size, checksum));
    }

    private ZipEntryStream OpenEntry(IArchiveEntry entry, long size, uint? checksum)
    {
        if (entry.IsEncrypted && password is null)
            throw new RefusalException("zip-password", "The ZIP is encrypted and the password is missing. Supply the agreed password.");

        // ZipCrypto checks a password with one byte, so a wrong one can look like damage.
        var failure = entry.IsEncrypted
            ? new RefusalException("zip-password", "The ZIP will not open: the password is wrong, or the file is damaged. " +
                "Encrypt it again with the agreed password.")
            : RefusalException.Damaged(Subject);
        try
        {
            // The other methods let the file choose how much memory to take.
            if (entry.CompressionType is not (CompressionType.None or CompressionType.Deflate or CompressionType.Deflate64
                or CompressionType.BZip2))
            {
                throw new RefusalException("unsupported-format",
                    $"The ZIP is packed with a method that is not read ({entry.CompressionType}). Pack it again with Deflate.");
            }

            return new ZipEntryStream(entry.OpenEntryStream(), size, checksum, failure);
        }
        catch (Exception error) when (error is not RefusalException)
        {
            throw failure;
        }
    }
}
