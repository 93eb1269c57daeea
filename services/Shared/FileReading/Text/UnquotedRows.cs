using System.Text;

namespace Mpi.FileReading;

/// <summary>The rows of UTF-8 or Windows-1252 text that has no quotation mark, and so can be split before it is decoded.</summary>
/// <param name="isTrial">Whether a separator is only being tried, so that nothing is refused.</param>
internal sealed class UnquotedRows(
    Stream text,
    Encoding encoding,
    char separator,
    ReadLimitTracker budget,
    bool isTrial
) : RowSource
{
    private const int LongestLine = 16 << 20;

    private readonly List<int> starts = [];
    private byte[] buffer = new byte[64 << 10];
    private char[] line = [];
    private int start,
        end;
    private bool ended;

    public override char? Separator => separator;

    public override Cell this[int position] => new(position < Width ? CellText.Trim(Raw(position)) : default);

    public override bool MoveNext()
    {
        int length;
        while (!TryMeasureLine(out length))
            Fill();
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

    public override bool TryTake(VectorizedRowSplitter run)
    {
        if (!ended && end - start < buffer.Length / 4)
            Fill();
        start = run.Split(buffer, start, end, (byte)separator, budget.Limits.MaxCellLength, encoding);
        Line += run.Rows;
        return run.Rows > 0;
    }

    private ReadOnlySpan<char> Raw(int position) => line.AsSpan(starts[position]..(starts[position + 1] - 1));

    /// <remarks>A carriage return at the end of the buffer may have a line feed yet to come.</remarks>
    private bool TryMeasureLine(out int length)
    {
        var rest = buffer.AsSpan(start..end);
        length = rest.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var found ? found : rest.Length;
        return ended || length < rest.Length - 1;
    }

    private void Split(int length)
    {
        if (line.Length < length)
            line = new char[2 * length];
        ReadOnlySpan<char> row = line.AsSpan(0, encoding.GetChars(buffer, start, length, line, 0));
        Width = row.Count(separator) + 1;
        if (!isTrial && Width > budget.Limits.MaxColumns)
            throw budget.TooManyColumns(Line);

        Width = Math.Min(Width, budget.Limits.MaxColumns);
        starts.Clear();
        starts.Add(0);
        while (starts.Count <= Width)
        {
            var cell = row[starts[^1]..].IndexOf(separator) is >= 0 and var next ? next : row.Length - starts[^1];
            if (!isTrial && cell > budget.Limits.MaxCellLength)
                throw budget.CellTooLong(Line);
            starts.Add(starts[^1] + cell + 1);
        }
    }

    private void Fill()
    {
        if (end - start > LongestLine)
            throw budget.CellTooLong(Line + 1);

        var rest = buffer.AsSpan(start..end);
        if (rest.Length > buffer.Length / 2)
            buffer = new byte[2 * buffer.Length];
        rest.CopyTo(buffer);
        var room = buffer.AsSpan(rest.Length..^VectorizedRowSplitter.Slack);
        var read = text.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (start, end, ended) = (0, rest.Length + read, read < room.Length);
    }
}
