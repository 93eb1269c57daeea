using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Mpi.FileReading;

/// <summary>
/// Finds the cell boundaries in a batch of unquoted CSV lines, without copying or decoding them, so that the batch can
/// be parsed one column at a time.
/// </summary>
/// <remarks>
/// The batch ends at the first line that is not clearly a data row. The caller reads that line through the general
/// row-by-row path, which reports any fault. docs/decisions/0009-csv-splitting.md compares this with CSV libraries.
/// </remarks>
/// <param name="columnCount">The number of cells that a data row has.</param>
/// <param name="anchorPosition">The column, normally the date, that starts with a digit in a data row.</param>
/// <param name="maxRows">The largest number of rows in a batch.</param>
internal sealed class VectorizedRowSplitter(int columnCount, int anchorPosition, int maxRows)
{
    /// <summary>The spare bytes that a buffer needs after its text, because it is read in whole vectors.</summary>
    public const int BufferPadding = VectorLength;

    private const int VectorLength = 32;

    // The buffer position of the separator or line feed that ends each cell, row after row. The first element is the
    // position just before the batch, so cell n always lies between cellEnds[n] and cellEnds[n + 1]. The extra room is
    // for the boundaries that are recorded before their line has been checked.
    private readonly int[] cellEnds = new int[(columnCount * (maxRows + 1)) + VectorLength + 1];
    private byte[] bytes = [];
    private Encoding encoding = Encoding.UTF8;
    private char[] decoded = [];

    /// <summary>The number of rows in the current batch.</summary>
    public int RowCount { get; private set; }

    /// <summary>Makes a new batch from as many consecutive data rows as possible, which may be none.</summary>
    /// <returns>The position in <paramref name="buffer"/> of the first line that is not in the batch.</returns>
    public int Split(byte[] buffer, int start, int end, byte separator, int maxLineLength, Encoding textEncoding)
    {
        bytes = buffer;
        encoding = textEncoding;
        RowCount = FindCellEnds(buffer, start, end, separator, maxLineLength);
        return cellEnds[RowCount * columnCount] + 1;
    }

    /// <summary>The raw cells of one column of the batch.</summary>
    public Cells Column(int position) =>
        new(bytes, cellEnds.AsSpan(position), columnCount, isLastColumn: position == columnCount - 1);

    /// <summary>One cell, decoded and trimmed as on the row-by-row path. It is valid until the next call.</summary>
    public Cell Cell(int row, int position)
    {
        var (start, length) = Column(position)[row];
        if (decoded.Length < length)
            decoded = new char[2 * length];

        var charCount = encoding.GetChars(bytes, start, length, decoded, 0);
        return new Cell(CellText.Trim(decoded.AsSpan(0, charCount)));
    }

    /// <summary>A bit mask in which bit i is set if byte i of <paramref name="chunk"/> equals the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint MaskOf(Vector256<byte> chunk, byte value) =>
        Vector256.Equals(chunk, Vector256.Create(value)).ExtractMostSignificantBits();

    /// <summary>Fills <see cref="cellEnds"/>, and returns the number of data rows found.</summary>
    /// <remarks>The loops visit each set bit of a mask: <c>mask &amp;= mask - 1</c> clears the lowest one.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindCellEnds(byte[] buffer, int start, int end, byte separator, int maxLineLength)
    {
        var ends = cellEnds;
        ends[0] = start - 1;
        var endCount = 1;
        var rows = 0;
        var carriedReturn = 0u; // 1 if the previous chunk ended with a carriage return.

        // The second condition stops at a line that has too many cells.
        for (var offset = start; offset < end && endCount <= (rows + 1) * columnCount; offset += VectorLength)
        {
            var chunk = Vector256.Create(buffer.AsSpan(offset, VectorLength));
            var lineFeeds = MaskOf(chunk, (byte)'\n');
            var carriageReturns = MaskOf(chunk, (byte)'\r');
            var boundaries = lineFeeds | MaskOf(chunk, separator);

            // A carriage return without a line feed also ends a line, which only the row-by-row path handles.
            var bytesAfterReturns = (carriageReturns << 1) | carriedReturn;
            if ((bytesAfterReturns & ~lineFeeds) != 0)
                return rows;
            carriedReturn = carriageReturns >> (VectorLength - 1);

            for (; boundaries != 0; boundaries &= boundaries - 1)
                ends[endCount++] = offset + BitOperations.TrailingZeroCount(boundaries);

            for (; lineFeeds != 0; lineFeeds &= lineFeeds - 1)
            {
                var lineEnd = offset + BitOperations.TrailingZeroCount(lineFeeds);
                if (lineEnd >= end)
                    return rows;

                // The line has the right number of cells if its last cell ends at the line feed.
                var firstCell = rows * columnCount;
                if (firstCell + columnCount >= endCount || ends[firstCell + columnCount] != lineEnd)
                    return rows;
                if (lineEnd - ends[firstCell] > maxLineLength)
                    return rows;
                if (!char.IsAsciiDigit((char)buffer[ends[firstCell + anchorPosition] + 1]))
                    return rows;

                rows++;
                if (rows == maxRows)
                    return rows;
            }
        }

        return rows;
    }

    /// <summary>The positions of one column's cells in the undecoded buffer.</summary>
    internal readonly ref struct Cells(
        ReadOnlySpan<byte> bytes,
        ReadOnlySpan<int> cellEnds,
        int columnCount,
        bool isLastColumn
    )
    {
        private readonly ReadOnlySpan<int> cellEnds = cellEnds;

        public ReadOnlySpan<byte> Bytes { get; } = bytes;

        /// <summary>The range of a row's cell in <see cref="Bytes"/>, without the CR of a CRLF line ending.</summary>
        public (int Start, int Length) this[int row]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                var start = cellEnds[row * columnCount] + 1;
                var end = cellEnds[(row * columnCount) + 1];
                var returnLength = isLastColumn && Bytes[end - 1] == '\r' ? 1 : 0;
                return (start, end - start - returnLength);
            }
        }
    }
}
