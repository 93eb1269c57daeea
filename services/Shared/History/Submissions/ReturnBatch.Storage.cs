using System.Buffers;
using System.Text;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

// The stored form, little-endian: a format number, the quarter, the portfolios, two dictionaries, then each column as Packing has it.
internal sealed partial class ReturnBatch
{
    private const byte Format = 1;

    // No name can hold a line feed.
    private const char BetweenNames = '\n';

    public static ReturnBatch Load(BlobStore blobs, string hash) =>
        blobs.Recall<ReturnBatch>(hash) ?? blobs.Note(hash, Read(blobs, hash));

    /// <remarks>The batch must not be changed afterwards.</remarks>
    public string Store(BlobStore blobs)
    {
        using var stream = new MemoryStream(capacity: 1024 + (48 * PortfolioCount));
        using var writer = new BinaryWriter(stream);
        writer.Write(Format);
        writer.Write(Quarter.Ordinal);
        writer.Write(PortfolioCount);
        writer.Write(string.Join(BetweenNames, Portfolios!));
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

        BatchEncoding.Write(writer, MandatesFromOne);
        BatchEncoding.Write(writer, Returns);
        BatchEncoding.Write(writer, originOf.AsSpan(0, Returns.Length));
        WriteLines(writer);
        Assets.Write(writer, PortfolioCount);
        Currencies.Write(writer, PortfolioCount);

        var hash = blobs.Put(stream.ToArray());
        blobs.Note(hash, this);
        return hash;
    }

    private static ReturnBatch Read(BlobStore blobs, string hash)
    {
        using var reader = new BinaryReader(new MemoryStream(blobs.Get(hash), writable: false));
        if (reader.ReadByte() is not Format and var format)
            throw new InvalidDataException(
                $"Batch {hash} has format {format}, which needs a later version of the platform."
            );

        var batch = new ReturnBatch(new Quarter(reader.ReadInt32()), reader.ReadInt32());
        foreach (
            var name in Encoding
                .UTF8.GetString(reader.ReadBytes(reader.Read7BitEncodedInt()))
                .Split(BetweenNames, StringSplitOptions.RemoveEmptyEntries)
        )
        {
            batch.AddPortfolio(name);
        }

        for (var left = reader.ReadInt32(); left > 0; left--)
            batch.CodeOf(new MandateKey(reader.ReadString(), Enum.Parse<Currency>(reader.ReadString())));
        for (var left = reader.ReadInt32(); left > 0; left--)
            batch.CodeOf(new Origin(reader.ReadInt64(), reader.ReadString()));

        BatchEncoding.Read(reader, batch.mandateOf);
        BatchEncoding.Read(reader, batch.returnOf);
        BatchEncoding.Read(reader, batch.originOf);
        batch.ReadLines(reader);
        batch.Assets.Read(reader);
        batch.Currencies.Read(reader);
        return batch;
    }

    /// <summary>The first portfolio's lines, then each one's distance from that of the portfolio before, which seldom varies.</summary>
    private void WriteLines(BinaryWriter writer)
    {
        var (slots, first) = (Returns.Length, Math.Min(Months, Returns.Length));
        var steps = ArrayPool<int>.Shared.Rent(slots);
        for (var slot = first; slot < slots; slot++)
            steps[slot] = lineOf[slot] - lineOf[slot - Months];
        BatchEncoding.Write(writer, lineOf.AsSpan(0, first));
        BatchEncoding.Write(writer, steps.AsSpan(first..slots));
        ArrayPool<int>.Shared.Return(steps);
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
