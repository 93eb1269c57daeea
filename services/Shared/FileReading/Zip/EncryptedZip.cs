using System.IO.Compression;

namespace Mpi.FileReading;

/// <summary>Takes the encryption off a ZIP on arrival, so that no later step needs the password.</summary>
internal static class EncryptedZip
{
    /// <summary>Whether the stream is a ZIP with an encrypted entry. A damaged ZIP is not. The stream's position is kept.</summary>
    public static bool IsEncrypted(Stream seekable)
    {
        var position = seekable.Position;
        try
        {
            return ZipFileProbe.StartsAsZip(seekable) && HasEncryptedEntry(seekable);
        }
        finally
        {
            seekable.Position = position;
        }
    }

    /// <summary>Writes the same entries to a plain ZIP. The same content always gives the same bytes.</summary>
    /// <returns>Null on success. After a fault, what was written must be thrown away.</returns>
    /// <exception cref="IOException"><paramref name="plainZip"/> could not be written, which is no fault of the file.</exception>
    public static TableFault? Decrypt(Stream seekable, string? password, Stream plainZip, TableLimits? limits = null)
    {
        try
        {
            var budget = new ReadLimitTracker(limits ?? TableLimits.Default, seekable.Length);
            budget.CheckFileSize();
            var zip = new ZipContainer(seekable, password, budget);

            // The password vouches for the sender, and anyone can add a plain entry to an encrypted ZIP.
            if (zip.IsEncrypted && zip.HasPlainData)
            {
                throw new RefusalException(
                    "partly-encrypted",
                    "Some of the ZIP's files are not encrypted. Pack them all again with the agreed password."
                );
            }

            using var plain = new ZipArchive(plainZip, ZipArchiveMode.Create, leaveOpen: true);
            foreach (var file in zip.Files)
            {
                var entry = plain.CreateEntry(file.Name, CompressionLevel.Fastest);
                entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var source = file.Open();
                using var target = entry.Open();
                source.CopyTo(target);
            }

            return null;
        }
        catch (RefusalException refusal)
        {
            return refusal.ToFault(part: "");
        }
    }

    private static bool HasEncryptedEntry(Stream seekable)
    {
        try
        {
            var entries = ZipDirectory.Find(seekable)?.Read(seekable) ?? [];
            return entries
                .Take(TableLimits.Default.MaxZipEntries)
                .Any(entry => entry is { IsEncrypted: true, IsDirectory: false });
        }
        catch (Exception)
        {
            // Reading the file reports the damage.
            return false;
        }
    }
}
