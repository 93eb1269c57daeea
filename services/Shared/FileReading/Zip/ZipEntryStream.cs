using System.IO.Hashing;

namespace Mpi.FileReading;

/// <summary>An entry's bytes, held to their declared length and to their checksum or authentication code.</summary>
internal sealed class ZipEntryStream(Stream inflated, Stream decrypted, ZipRecord entry, RefusalException failure)
    : ForwardStream(inflated)
{
    private readonly Crc32 crc = new();
    private long total;
    private bool ended;

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty)
            return 0;

        int count;
        try
        {
            count = Inner.Read(buffer);
            ended = count == 0;

            // An inflater stops at the end of its data, and the authentication code lies beyond.
            if (ended)
                decrypted.CopyTo(Null);
        }
        catch (Exception)
        {
            throw failure;
        }

        crc.Append(buffer[..count]);
        total += count;

        // AE-2 leaves out the checksum.
        var checksumFails =
            ended && !(entry.IsEncrypted && entry.AesKeyBytes > 0) && entry.Crc != crc.GetCurrentHashAsUInt32();
        return total > entry.Size || (ended && total < entry.Size) || checksumFails ? throw failure : count;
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
}
