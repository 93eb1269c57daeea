using System.IO.Hashing;

namespace Mpi.Tables;

/// <summary>An entry's bytes, held to their declared length and checksum. SharpCompress checks neither when it streams.</summary>
internal sealed class ZipEntryStream(Stream inflated, long length, uint? checksum, RefusalException failure) : ForwardStream(inflated)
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

            // Closing an AES entry checks its authentication code.
            if (ended)
                Inner.Dispose();
        }
        catch (Exception)
        {
            throw failure;
        }

        crc.Append(buffer[..count]);
        total += count;
        if (total > length || (ended && (total < length || (checksum is not null && checksum != crc.GetCurrentHashAsUInt32()))))
            throw failure;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        try
        {
            if (disposing && !ended)
                Inner.Dispose();
        }
        catch (Exception)
        {
            // An entry that was only sampled cannot pass its checks. Whoever uses its data reads it to the end.
        }

        base.Dispose(disposing);
    }
}
