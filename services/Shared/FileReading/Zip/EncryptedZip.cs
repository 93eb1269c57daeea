using System.IO.Compression;

namespace Mpi.FileReading;

/// <summary>Decrypts a ZIP when it arrives, so that no later step needs the password.</summary>
internal static class EncryptedZip
{
    // The earliest time that a ZIP can record. A fixed time makes the output depend only on the content.
    private static readonly DateTimeOffset FixedTimestamp = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Whether the stream is a ZIP with an encrypted entry. False if the ZIP cannot be read.</summary>
    /// <remarks>The stream's position is restored.</remarks>
    public static bool IsEncrypted(Stream seekable)
    {
        var position = seekable.Position;
        try
        {
            return ZipFileProbe.StartsAsZip(seekable) && HasEncryptedEntry(new SourceStream(seekable));
        }
        finally
        {
            seekable.Position = position;
        }
    }

    /// <summary>Copies the entries to an unencrypted ZIP. The same content always gives the same bytes.</summary>
    /// <returns>Null on success. Otherwise the fault, and the caller must discard what was written.</returns>
    /// <exception cref="IOException">Writing the output failed, which is not a fault in the sender's file.</exception>
    public static TableFault? Decrypt(Stream seekable, string? password, Stream plainZip, TableLimits? limits = null)
    {
        try
        {
            var limitTracker = new ReadLimitTracker(limits ?? TableLimits.Default, seekable.Length);
            limitTracker.CheckFileSize();
            var zip = new ZipContainer(new SourceStream(seekable), password, limitTracker);

            // The password authenticates the sender, but anyone can add an unencrypted entry to an encrypted ZIP.
            if (zip.IsEncrypted && zip.HasUnencryptedData)
            {
                throw new RefusalException(
                    "partly-encrypted",
                    "Some of the ZIP's files are not encrypted. "
                        + "Create the ZIP again, with every file encrypted with the agreed password."
                );
            }

            using var plain = new ZipArchive(plainZip, ZipArchiveMode.Create, leaveOpen: true);
            foreach (var file in zip.Files)
            {
                var entry = plain.CreateEntry(file.Name, CompressionLevel.Fastest);
                entry.LastWriteTime = FixedTimestamp;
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

    /// <summary>
    /// The first bytes of each encrypted entry, in hexadecimal. Every encryption starts with new random bytes, which cannot
    /// be changed without the password. So they recognise a copy of an entry, even in a ZIP that has been edited.
    /// </summary>
    /// <param name="seekable">A ZIP that <see cref="Decrypt"/> has accepted.</param>
    public static List<string> Salts(Stream seekable)
    {
        // The salt of AES-128 has eight bytes. Those of the other ciphers are longer.
        var salt = new byte[8];
        var salts = new List<string>();
        var entries = ZipDirectory.Find(seekable)!.ReadEntries(seekable);
        foreach (var entry in entries.Where(entry => entry is { IsEncrypted: true, Size: > 0 }))
        {
            ZipDirectory.OpenRawData(seekable, entry).ReadExactly(salt);
            salts.Add(Convert.ToHexStringLower(salt));
        }

        return salts;
    }

    private static bool HasEncryptedEntry(Stream seekable)
    {
        try
        {
            var entries = ZipDirectory.Find(seekable)?.ReadEntries(seekable) ?? [];
            return entries
                .Take(TableLimits.Default.MaxZipEntries)
                .Any(entry => entry is { IsEncrypted: true, IsDirectory: false });
        }
        catch (Exception error) when (RefusalException.IsCausedByContent(error))
        {
            // The damage is reported later, when the file is read.
            return false;
        }
    }
}
