using SharpCompress.Archives;
using SharpCompress.Archives.Zip;
using SharpCompress.Common;
using SharpCompress.Readers;

namespace Mpi.Tables;

/// <summary>A ZIP's files. Their declared sizes are charged before anything is inflated, and none may outgrow its declaration.</summary>
internal sealed class ZipContainer : IDisposable
{
    private readonly IArchive archive;
    private readonly string? password;

    public ZipContainer(Stream seekable, string? password, Budget budget)
    {
        this.password = string.IsNullOrEmpty(password) ? null : password;
        if (ZipFileProbe.IsCutShort(seekable))
            throw new RefusalException("damaged-file", "The ZIP or workbook is cut short: its end is missing. Send the whole file again.");

        archive = Open(seekable, this.password);
        try
        {
            foreach (var entry in archive.Entries)
            {
                budget.SpendEntry();
                budget.SpendExpansion(entry.Size);
                if (entry.IsDirectory)
                    continue;

                IsEncrypted |= entry.IsEncrypted;
                Files.Add(new SourceFile(entry.Key ?? "", entry.Size, () => OpenEntry(entry)));
            }
        }
        catch (Exception error)
        {
            archive.Dispose();
            throw RefusalException.From(error, "ZIP or workbook");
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

    private ZipEntryStream OpenEntry(IArchiveEntry entry)
    {
        if (entry.IsEncrypted && password is null)
            throw new RefusalException("zip-password", "The ZIP is encrypted and the password is missing. Supply the agreed password.");

        // ZipCrypto checks a password with one byte, so a wrong one can look like damage.
        var failure = entry.IsEncrypted
            ? new RefusalException("zip-password", "The ZIP will not open: the password is wrong, or the file is damaged. " +
                "Encrypt it again with the agreed password.")
            : RefusalException.Damaged("ZIP or workbook");
        try
        {
            // The other methods let the file choose how much memory to take.
            if (entry.CompressionType is not (CompressionType.None or CompressionType.Deflate or CompressionType.Deflate64
                or CompressionType.BZip2))
            {
                throw new RefusalException("unsupported-format",
                    $"The ZIP is packed with a method that is not read ({entry.CompressionType}). Pack it again with Deflate.");
            }

            // WinZip's AE-2 leaves out the checksum, and has an authentication code instead.
            return new ZipEntryStream(entry.OpenEntryStream(), entry.Size, entry.IsEncrypted && entry.Crc == 0 ? null : (uint)entry.Crc, failure);
        }
        catch (Exception error) when (error is not RefusalException)
        {
            throw failure;
        }
    }
}
