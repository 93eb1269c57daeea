using System.Text;

namespace Mpi.FileReading;

/// <summary>
/// The fast reader for UTF-8 or Windows-1252 text that has no quotation marks. Such text can be split into cells before
/// it is decoded.
/// </summary>
/// <param name="isTrial">
/// Whether a separator is only being tried, in which case the number and size of cells are not checked.
/// </param>
internal sealed class UnquotedRows(
    Stream text,
    Encoding encoding,
    char separator,
    ReadLimitTracker limitTracker,
    bool isTrial
) : RowSource
{
    private const int MaxLineBytes = 16 << 20;

    private readonly List<int> cellStarts = [];
    private byte[] buffer = new byte[64 << 10];
    private char[] line = [];

    // The unread bytes are buffer[start..end].
    private int start;
    private int end;
    private bool isAtEndOfStream;

    public override char? Separator => separator;

    public override Cell this[int position] => new(position < Width ? CellText.Trim(UntrimmedCell(position)) : default);

    public override bool MoveNext()
    {
        int length;
        while (!TryMeasureLine(out length))
            FillBuffer();
        if (start == end)
            return false;

        Line++;
        Split(length);
        start += length;
        start += buffer.AsSpan(start..end) switch
        {
            [(byte)'\r', (byte)'\n', ..] => 2,
            [] => 0,
            _ => 1,
        };
        return true;
    }

    public override bool TryReadBatch(VectorizedRowSplitter batch)
    {
        if (!isAtEndOfStream && end - start < buffer.Length / 4)
            FillBuffer();
        start = batch.Split(buffer, start, end, (byte)separator, limitTracker.Limits.MaxCellLength, encoding);
        Line += batch.RowCount;
        return batch.RowCount > 0;
    }

    private ReadOnlySpan<char> UntrimmedCell(int position) =>
        line.AsSpan(cellStarts[position]..(cellStarts[position + 1] - 1));

    /// <summary>Finds the length of the next line, or returns false if more bytes must be read first.</summary>
    /// <remarks>
    /// A carriage return at the very end of the buffer may be followed by a line feed that has not been read.
    /// </remarks>
    private bool TryMeasureLine(out int length)
    {
        var rest = buffer.AsSpan(start..end);
        var lineEnd = rest.IndexOfAny((byte)'\r', (byte)'\n');
        length = lineEnd >= 0 ? lineEnd : rest.Length;
        return isAtEndOfStream || length < rest.Length - 1;
    }

    private void Split(int length)
    {
        if (line.Length < length)
            line = new char[2 * length];
        ReadOnlySpan<char> row = line.AsSpan(0, encoding.GetChars(buffer, start, length, line, 0));
        Width = row.Count(separator) + 1;
        if (!isTrial && Width > limitTracker.Limits.MaxColumns)
            throw limitTracker.TooManyColumns(Line);

        Width = Math.Min(Width, limitTracker.Limits.MaxColumns);
        cellStarts.Clear();
        cellStarts.Add(0);
        while (cellStarts.Count <= Width)
        {
            var next = row[cellStarts[^1]..].IndexOf(separator);
            var cellLength = next >= 0 ? next : row.Length - cellStarts[^1];
            if (!isTrial && cellLength > limitTracker.Limits.MaxCellLength)
                throw limitTracker.CellTooLong(Line);
            cellStarts.Add(cellStarts[^1] + cellLength + 1);
        }
    }

    /// <summary>Moves the unread bytes to the front of the buffer, growing it if necessary, and reads more.</summary>
    private void FillBuffer()
    {
        if (end - start > MaxLineBytes)
            throw limitTracker.CellTooLong(Line + 1);

        var rest = buffer.AsSpan(start..end);
        if (rest.Length > buffer.Length / 2)
            buffer = new byte[2 * buffer.Length];
        rest.CopyTo(buffer);
        var room = buffer.AsSpan(rest.Length..^VectorizedRowSplitter.BufferPadding);
        var read = text.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (start, end, isAtEndOfStream) = (0, rest.Length + read, read < room.Length);
    }
}
