using System.Runtime.InteropServices;

namespace Mpi.Calculations;

// The stored form, little-endian: a format number, the quarter, three dictionaries, then each column whole, which compresses well.
internal sealed partial class ReturnBatch
{
    private const byte Format = 1;
    private const byte HasAssets = 1;
    private const byte HasCurrencies = 2;

    public static ReturnBatch Load(Blobs blobs, string hash)
    {
        using var reader = new BinaryReader(new MemoryStream(blobs.Get(hash), writable: false));
        if (reader.ReadByte() is not Format and var format)
            throw new InvalidDataException($"Batch {hash} has format {format}, which needs a later version of the platform.");

        var batch = new ReturnBatch(new Quarter(reader.ReadInt32()));
        ReadList(reader, batch.portfolios, reader.ReadString);
        ReadList(reader, batch.mandates, () => new MandateKey(reader.ReadString(), Enum.Parse<Currency>(reader.ReadString())));
        ReadList(reader, batch.origins, () => new Origin(reader.ReadInt64(), reader.ReadString()));

        var rows = reader.ReadInt32();
        ReadSteps(reader, batch.portfolioOf, rows);
        ReadColumn(reader, batch.monthOf, rows);
        ReadColumn(reader, batch.mandateOf, rows);
        ReadColumn(reader, batch.returnOf, rows);
        ReadColumn(reader, batch.originOf, rows);
        ReadSteps(reader, batch.lineOf, rows);
        foreach (var parts in reader.ReadBytes(rows))
        {
            batch.allocationOf.Add(parts == 0 ? null : new Allocation(
                (parts & HasAssets) == 0 ? null : ReadWeights(reader, Allocation.AssetClasses.Length),
                (parts & HasCurrencies) == 0 ? null : ReadWeights(reader, Allocation.CurrencyClasses.Length)));
        }
        return batch;
    }

    public string Store(Blobs blobs)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Format);
        writer.Write(quarter.Ordinal);
        WriteList(writer, portfolios, writer.Write);
        WriteList(writer, mandates, mandate =>
        {
            writer.Write(mandate.Name);
            writer.Write(mandate.Currency.ToString());
        });
        WriteList(writer, origins, origin =>
        {
            writer.Write(origin.Submission);
            writer.Write(origin.Part);
        });

        writer.Write(Count);
        WriteSteps(writer, portfolioOf);
        writer.Write(Bytes(monthOf));
        writer.Write(Bytes(mandateOf));
        writer.Write(Bytes(returnOf));
        writer.Write(Bytes(originOf));
        WriteSteps(writer, lineOf);
        foreach (var allocation in allocationOf)
            writer.Write((byte)((allocation?.Assets is null ? 0 : HasAssets) | (allocation?.Currencies is null ? 0 : HasCurrencies)));
        foreach (var allocation in allocationOf)
        {
            WriteWeights(writer, allocation?.Assets);
            WriteWeights(writer, allocation?.Currencies);
        }
        return blobs.Put(stream.ToArray());
    }

    private static Span<byte> Bytes<T>(List<T> column) where T : struct => MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(column));

    private static void WriteList<T>(BinaryWriter writer, List<T> values, Action<T> write)
    {
        writer.Write(values.Count);
        values.ForEach(write);
    }

    private static void ReadList<T>(BinaryReader reader, List<T> values, Func<T> read)
    {
        for (var left = reader.ReadInt32(); left > 0; left--)
            values.Add(read());
    }

    private static void ReadColumn<T>(BinaryReader reader, List<T> column, int rows) where T : struct
    {
        CollectionsMarshal.SetCount(column, rows);
        reader.BaseStream.ReadExactly(Bytes(column));
    }

    // Rising numbers are written as differences, which repeat.
    private static void WriteSteps(BinaryWriter writer, List<int> column)
    {
        for (var row = 0; row < column.Count; row++)
            writer.Write7BitEncodedInt(column[row] - (row == 0 ? 0 : column[row - 1]));
    }

    private static void ReadSteps(BinaryReader reader, List<int> column, int rows)
    {
        column.Capacity = rows;
        for (int row = 0, value = 0; row < rows; row++)
            column.Add(value += reader.Read7BitEncodedInt());
    }

    // Most weights are zero, so a mask says which ones follow.
    private static void WriteWeights(BinaryWriter writer, IReadOnlyList<double>? weights)
    {
        if (weights is null)
            return;

        var mask = 0;
        for (var index = 0; index < weights.Count; index++)
            mask |= weights[index] == 0 ? 0 : 1 << index;
        writer.Write((ushort)mask);
        for (var index = 0; index < weights.Count; index++)
        {
            if (weights[index] != 0)
                writer.Write(weights[index]);
        }
    }

    private static double[] ReadWeights(BinaryReader reader, int count)
    {
        var mask = reader.ReadUInt16();
        var weights = new double[count];
        for (var index = 0; index < count; index++)
            weights[index] = (mask & (1 << index)) == 0 ? 0 : reader.ReadDouble();
        return weights;
    }
}
