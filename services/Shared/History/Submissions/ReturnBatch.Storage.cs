using System.Buffers;
using System.Text;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

// The stored form of a batch, in little-endian order: the format number, the quarter, the portfolio names, the
// mandates, the origins, and then each column as BatchEncoding writes it.
internal sealed partial class ReturnBatch
{
    private const byte Format = 1;

    // This is a safe separator, because a name cannot contain a line feed.
    private const char NameSeparator = '\n';

    public static ReturnBatch Load(BlobStore blobs, string hash) =>
        blobs.FindCached<ReturnBatch>(hash) ?? blobs.CacheWeakly(hash, Read(blobs, hash));

    /// <remarks>The batch is cached, so the caller must not change it afterwards.</remarks>
    public string Store(BlobStore blobs)
    {
        using var stream = new MemoryStream(capacity: 1024 + (48 * PortfolioCount));
        using var writer = new BinaryWriter(stream);
        writer.Write(Format);
        writer.Write(Quarter.Ordinal);
        writer.Write(PortfolioCount);
        writer.Write(string.Join(NameSeparator, Portfolios!));
        writer.Write(mandates.Count);
        foreach (var mandate in mandates)
        {
            writer.Write(mandate.Name);
            writer.Write(mandate.Currency.ToString());
        }

        writer.Write(origins.Count);
        foreach (var origin in origins)
        {
            writer.Write(origin.Submission);
            writer.Write(origin.Part);
        }

        BatchEncoding.Write(writer, MandateCodes);
        BatchEncoding.Write(writer, Returns);
        BatchEncoding.Write(writer, originOf.AsSpan(0, Returns.Length));
        WriteLines(writer);
        Assets.Write(writer, PortfolioCount);
        Currencies.Write(writer, PortfolioCount);

        var hash = blobs.Put(stream.ToArray());
        blobs.CacheWeakly(hash, this);
        return hash;
    }

    private static ReturnBatch Read(BlobStore blobs, string hash)
    {
        using var reader = new BinaryReader(new MemoryStream(blobs.Get(hash), writable: false));
        var format = reader.ReadByte();
        if (format != Format)
            throw new InvalidDataException(
                $"Batch {hash} has format {format}, which needs a later version of the platform."
            );

        var quarter = new Quarter(reader.ReadInt32());
        var batch = new ReturnBatch(quarter, capacity: reader.ReadInt32());
        var names = Encoding.UTF8.GetString(reader.ReadBytes(reader.Read7BitEncodedInt()));
        foreach (var name in names.Split(NameSeparator, StringSplitOptions.RemoveEmptyEntries))
            batch.AddPortfolio(name);

        for (var remaining = reader.ReadInt32(); remaining > 0; remaining--)
            batch.CodeOf(new MandateKey(reader.ReadString(), Enum.Parse<Currency>(reader.ReadString())));
        for (var remaining = reader.ReadInt32(); remaining > 0; remaining--)
            batch.CodeOf(new Origin(reader.ReadInt64(), reader.ReadString()));

        BatchEncoding.Read(reader, batch.mandateOf);
        BatchEncoding.Read(reader, batch.returnOf);
        BatchEncoding.Read(reader, batch.originOf);
        batch.ReadLines(reader);
        batch.Assets.Read(reader);
        batch.Currencies.Read(reader);
        return batch;
    }

    /// <summary>
    /// Writes the first portfolio's line numbers, and then each line number as its difference from the same month of
    /// the previous portfolio. The differences seldom vary, so they take little space.
    /// </summary>
    private void WriteLines(BinaryWriter writer)
    {
        var slots = Returns.Length;
        var first = Math.Min(Months, slots);
        var differences = ArrayPool<int>.Shared.Rent(slots);
        for (var slot = first; slot < slots; slot++)
            differences[slot] = lineOf[slot] - lineOf[slot - Months];
        BatchEncoding.Write(writer, lineOf.AsSpan(0, first));
        BatchEncoding.Write(writer, differences.AsSpan(first..slots));
        ArrayPool<int>.Shared.Return(differences);
    }

    private void ReadLines(BinaryReader reader)
    {
        var first = Math.Min(Months, lineOf.Length);
        BatchEncoding.Read(reader, lineOf.AsSpan(0, first));
        BatchEncoding.Read(reader, lineOf.AsSpan(first));
        for (var slot = first; slot < lineOf.Length; slot++)
            lineOf[slot] += lineOf[slot - Months];
    }
}
