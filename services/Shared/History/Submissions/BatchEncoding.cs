using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Mpi.Performance;

namespace Mpi.History;

/// <summary>Writes a column of numbers in as few bytes each as hold them exactly.</summary>
/// <remarks>
/// Whole numbers: the least, a width of 0 to 4 bytes, then each byte of their distances from the least as a plane of its own, which
/// compresses well. Doubles: a count of decimal places and whole numbers, if that gives back the same bits, or else 255 and the bits.
/// </remarks>
internal static class BatchEncoding
{
    private const byte Unscaled = byte.MaxValue;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(BinaryWriter writer, ReadOnlySpan<int> column)
    {
        var (least, most) = column.IsEmpty ? (0, 0) : (column[0], column[0]);
        if (column.ContainsAnyExcept(least))
        {
            foreach (var value in column)
                (least, most) = (value < least ? value : least, value > most ? value : most);
        }

        var width = (32 - int.LeadingZeroCount(unchecked(most - least)) + 7) / 8;
        writer.Write(least);
        writer.Write((byte)width);
        var rented = ArrayPool<byte>.Shared.Rent(column.Length);
        var plane = rented.AsSpan(0, column.Length);
        for (var shift = 0; shift < 8 * width; shift += 8)
        {
            for (var row = 0; row < plane.Length; row++)
                plane[row] = unchecked((byte)((column[row] - least) >> shift));
            writer.Write(rented, 0, plane.Length);
        }

        ArrayPool<byte>.Shared.Return(rented);
    }

    public static void Read(BinaryReader reader, Span<int> column)
    {
        column.Fill(reader.ReadInt32());
        var rented = ArrayPool<byte>.Shared.Rent(column.Length);
        for (int shift = 0, bits = 8 * reader.ReadByte(); shift < bits; shift += 8)
        {
            reader.BaseStream.ReadExactly(rented, 0, column.Length);
            for (var row = 0; row < column.Length; row++)
                column[row] = unchecked(column[row] + (rented[row] << shift));
        }

        ArrayPool<byte>.Shared.Return(rented);
    }

    public static void Write(BinaryWriter writer, ReadOnlySpan<double> column)
    {
        var rented = ArrayPool<int>.Shared.Rent(column.Length);
        var places = 0;
        while (places < PowersOfTen.Length && !TryScale(column, PowersOfTen[places], rented))
            places++;

        writer.Write(places < PowersOfTen.Length ? (byte)places : Unscaled);
        if (places < PowersOfTen.Length)
            Write(writer, rented.AsSpan(0, column.Length));
        else
            writer.BaseStream.Write(MemoryMarshal.AsBytes(column));
        ArrayPool<int>.Shared.Return(rented);
    }

    public static void Read(BinaryReader reader, Span<double> column)
    {
        var places = reader.ReadByte();
        if (places == Unscaled)
        {
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(column));
            return;
        }

        var (rented, scale) = (ArrayPool<int>.Shared.Rent(column.Length), PowersOfTen[places]);
        Read(reader, rented.AsSpan(0, column.Length));
        for (var row = 0; row < column.Length; row++)
            column[row] = rented[row] / scale;
        ArrayPool<int>.Shared.Return(rented);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryScale(ReadOnlySpan<double> column, double scale, Span<int> scaled)
    {
        for (var row = 0; row < column.Length; row++)
        {
            // What an overflow gives differs between processors, and none of it divides back to the value.
            var whole = scaled[row] = double.ConvertToIntegerNative<int>(Math.Round(column[row] * scale));
            if (BitConverter.DoubleToInt64Bits(whole / scale) != BitConverter.DoubleToInt64Bits(column[row]))
                return false;
        }

        return true;
    }
}
