using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Mpi.FileReading;

/// <summary>Consecutive lines of unquoted text that are plainly data rows, split where they lie, to be read column by column.</summary>
/// <param name="width">How many cells each must have.</param>
/// <param name="anchor">The position of the cell that must start with a digit.</param>
internal sealed class VectorizedRowSplitter(int width, int anchor, int mostRows)
{
    /// <summary>How far past the text's end the buffer must reach, since it is read a vector at a time.</summary>
    public const int Slack = 32;

    // Where each cell ends, after where the line above does.
    private readonly int[] ends = new int[(width * (mostRows + 1)) + Slack + 1];
    private byte[] bytes = [];
    private Encoding encoding = Encoding.UTF8;
    private char[] decoded = [];

    public int Rows { get; private set; }

    /// <summary>Takes as many whole lines as qualify.</summary>
    /// <returns>Where the first line that was not taken starts.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Split(byte[] buffer, int start, int end, byte separator, int longestLine, Encoding textEncoding)
    {
        (bytes, encoding) = (buffer, textEncoding);
        var (found, count, rows, heldReturn) = (ends, 1, 0, 0u);
        found[0] = start - 1;
        for (var at = start; at < end && count <= (rows + 1) * width; at += 32)
        {
            var chunk = Vector256.Create(buffer.AsSpan(at, 32));
            var feeds = Vector256.Equals(chunk, Vector256.Create((byte)'\n')).ExtractMostSignificantBits();
            var returns = Vector256.Equals(chunk, Vector256.Create((byte)'\r')).ExtractMostSignificantBits();
            var marks = feeds | Vector256.Equals(chunk, Vector256.Create(separator)).ExtractMostSignificantBits();
            if ((((returns << 1) | heldReturn) & ~feeds) != 0)
                break;

            heldReturn = returns >> 31;
            for (var left = marks; left != 0; left &= left - 1)
                found[count++] = at + BitOperations.TrailingZeroCount(left);

            for (; feeds != 0; feeds &= feeds - 1)
            {
                var (first, feed) = (rows * width, at + BitOperations.TrailingZeroCount(feeds));
                if (
                    feed >= end
                    || first + width >= count
                    || found[first + width] != feed
                    || feed - found[first] > longestLine
                    || !char.IsAsciiDigit((char)buffer[found[first + anchor] + 1])
                    || ++rows == mostRows
                )
                {
                    return found[(Rows = rows) * width] + 1;
                }
            }
        }

        return found[(Rows = rows) * width] + 1;
    }

    public Cells Column(int position) => new(bytes, ends.AsSpan(position), width, position == width - 1);

    /// <summary>Decoded and trimmed, as a cell of a single row would be.</summary>
    public Cell Cell(int row, int position)
    {
        var (start, length) = Column(position)[row];
        if (decoded.Length < length)
            decoded = new char[2 * length];
        return new Cell(CellText.Trim(decoded.AsSpan(0, encoding.GetChars(bytes, start, length, decoded, 0))));
    }

    /// <summary>Where one column's cells lie.</summary>
    internal readonly ref struct Cells(ReadOnlySpan<byte> bytes, ReadOnlySpan<int> ends, int width, bool isLast)
    {
        private readonly ReadOnlySpan<int> ends = ends;

        public ReadOnlySpan<byte> Bytes { get; } = bytes;

        public (int Start, int Length) this[int row]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                var (start, end) = (ends[row * width] + 1, ends[(row * width) + 1]);
                return (start, end - start - (isLast && Bytes[end - 1] == '\r' ? 1 : 0));
            }
        }
    }
}
