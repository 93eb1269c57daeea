using System.IO.Hashing;

namespace Mpi.FileReading;

/// <summary>Reads an entry's content, and checks its declared size and its CRC or authentication code.</summary>
/// <param name="decompressed">The content.</param>
/// <param name="decrypted">The stream that <paramref name="decompressed"/> reads from.</param>
/// <param name="failure">Thrown when a check fails, and in place of any error from the underlying streams.</param>
internal sealed class ZipEntryStream(
    Stream decompressed,
    Stream decrypted,
    ZipEntryInfo entry,
    RefusalException failure
) : ForwardStream(decompressed)
{
    private readonly Crc32 crc = new();
    private long bytesRead;
    private bool isAtEnd;

    public override int Read(Span<byte> buffer)
    {
        if (isAtEnd || buffer.IsEmpty)
            return 0;

        int count;
        try
        {
            count = Inner.Read(buffer);
            isAtEnd = count == 0;

            // A decompressor stops at the end of its data. Reading on makes AES check its authentication code.
            if (isAtEnd)
                decrypted.CopyTo(Null);
        }
        catch (Exception error) when (RefusalException.IsCausedByContent(error))
        {
            throw failure;
        }

        crc.Append(buffer[..count]);
        bytesRead += count;
        if (bytesRead > entry.Size)
            throw failure;
        if (isAtEnd && (bytesRead < entry.Size || HasWrongCrc()))
            throw failure;

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Inner.Dispose();
            decrypted.Dispose();
        }

        base.Dispose(disposing);
    }

    // AES entries rely on their authentication code instead, because the AE-2 format stores no CRC.
    private bool HasWrongCrc() => !entry.UsesAes && entry.Crc != crc.GetCurrentHashAsUInt32();
}
