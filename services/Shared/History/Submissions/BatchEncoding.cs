using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Mpi.History;

/// <summary>Encodes a column of numbers compactly and without loss.</summary>
/// <remarks>
/// Integers are written as the minimum, a width of 0 to 4 bytes, and each value's offset from the minimum. The offsets
/// are written in byte planes (every lowest byte, then every second byte, and so on), which compresses well. Doubles
/// are written as a number of decimal places and a column of scaled integers, if that reproduces every bit. Otherwise
/// they are written as the marker 255 and their raw bytes.
/// </remarks>
internal static class BatchEncoding
{
    private const byte RawDoublesMarker = byte.MaxValue;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(BinaryWriter writer, ReadOnlySpan<int> column)
    {
        var (min, max) = column.IsEmpty ? (0, 0) : (column[0], column[0]);
        if (column.ContainsAnyExcept(min))
        {
            foreach (var value in column)
                (min, max) = (value < min ? value : min, value > max ? value : max);
        }

        var width = (32 - int.LeadingZeroCount(unchecked(max - min)) + 7) / 8;
        writer.Write(min);
        writer.Write((byte)width);
        var rented = ArrayPool<byte>.Shared.Rent(column.Length);
        var plane = rented.AsSpan(0, column.Length);
        for (var shift = 0; shift < 8 * width; shift += 8)
        {
            for (var row = 0; row < plane.Length; row++)
                plane[row] = unchecked((byte)((column[row] - min) >> shift));
            writer.Write(rented, 0, plane.Length);
        }

        ArrayPool<byte>.Shared.Return(rented);
    }

    public static void Read(BinaryReader reader, Span<int> column)
    {
        column.Fill(reader.ReadInt32());
        var rented = ArrayPool<byte>.Shared.Rent(column.Length);
        var width = reader.ReadByte();
        for (var shift = 0; shift < 8 * width; shift += 8)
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

        if (places < PowersOfTen.Length)
        {
            writer.Write((byte)places);
            Write(writer, rented.AsSpan(0, column.Length));
        }
        else
        {
            writer.Write(RawDoublesMarker);
            writer.BaseStream.Write(MemoryMarshal.AsBytes(column));
        }

        ArrayPool<int>.Shared.Return(rented);
    }

    public static void Read(BinaryReader reader, Span<double> column)
    {
        var places = reader.ReadByte();
        if (places == RawDoublesMarker)
        {
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(column));
            return;
        }

        var scale = PowersOfTen[places];
        var rented = ArrayPool<int>.Shared.Rent(column.Length);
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
            // The result of an overflow depends on the processor, but it always fails the round-trip check below.
            var whole = scaled[row] = double.ConvertToIntegerNative<int>(Math.Round(column[row] * scale));
            if (BitConverter.DoubleToInt64Bits(whole / scale) != BitConverter.DoubleToInt64Bits(column[row]))
                return false;
        }

        return true;
    }
}
