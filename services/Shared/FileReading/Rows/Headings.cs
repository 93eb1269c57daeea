namespace Mpi.FileReading;

/// <summary>Knows the headings that a layout accepts, and searches a part's rows for its header.</summary>
internal sealed class Headings
{
    /// <summary>How many non-blank rows are searched for the header.</summary>
    public const int SearchDepth = 200;

    private const int MaxLength = 256;

    private static readonly string[] PercentSuffixes = ["(%)", "[%]", "(in%)", "(percent)", "(pct)", "%"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> keys;
    private readonly int minMatchingNames;
    private readonly SeriesHeaders? seriesHeaders;

    public Headings(TableLayout layout)
    {
        Columns = [.. layout.Columns.DistinctBy(column => (column.Name, column.Kind))];
        keys = Columns
            .SelectMany(column => column.Aliases.Append(column.Name))
            .Select(name => Key(name, out _))
            .Where(key => key.Length > 0)
            .ToHashSet(StringComparer.Ordinal)
            .GetAlternateLookup<ReadOnlySpan<char>>();
        minMatchingNames = Columns
            .Where(column => column.Required && !column.Aliases.Contains(""))
            .DistinctBy(column => Key(column.Name, out _))
            .Count();
        var seriesDate = Columns.FirstOrDefault(column =>
            column is { IsSeries: true, Kind: ColumnKind.Date or ColumnKind.MonthEnd }
        );
        if (seriesDate is not null && !layout.UsesVersion1Rules)
            seriesHeaders = new SeriesHeaders(seriesDate, Columns);
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>
    /// The form in which headings are compared: lower case, without spaces, underscores, hyphens, asterisks, a % marker
    /// or a "(dd/mm/yyyy)" suffix.
    /// </summary>
    /// <param name="percent">Whether the heading had a % marker.</param>
    public static string Key(string heading, out bool percent) =>
        Key(CellText.Clean(heading), stackalloc char[MaxLength], out percent).ToString();

    /// <summary>Reads up to the first row that has every required column, and returns it.</summary>
    /// <returns>If there is no such row, the closest candidate, or null if all rows are blank.</returns>
    public Header? Search(RowSource rows) => Search(new RowCursor(rows), rowsAbove: null);

    /// <inheritdoc cref="Search(RowSource)"/>
    /// <param name="rowsAbove">Receives the filled rows that were passed over.</param>
    public Header? Search(RowCursor cursor, List<Header>? rowsAbove)
    {
        Header? nearest = null;

        // A row that was consumed while looking for a multi-row header, and is the next candidate.
        Header? following = null;
        for (var seen = 0; seen < SearchDepth && (following ?? NextFilledRow(cursor)) is { } row; seen++)
        {
            var header = seriesHeaders?.Extend(row, cursor, out following) ?? row;
            if (header.IsComplete)
                return header;

            rowsAbove?.Add(header);
            if (nearest is null || header.Rank.CompareTo(nearest.Rank) > 0)
                nearest = header;
        }

        return nearest;
    }

    /// <summary>
    /// A quick check that allocates nothing, so that data rows do not pay for building a <see cref="Header"/>.
    /// </summary>
    public bool MayBeHeader(RowSource row)
    {
        Span<char> buffer = stackalloc char[MaxLength];
        var names = 0;
        for (var position = 0; position < row.Width; position++)
            names += keys.Contains(Key(row[position].Text, buffer, out _)) ? 1 : 0;
        return names >= Math.Max(1, minMatchingNames);
    }

    private Header? NextFilledRow(RowCursor cursor)
    {
        while (cursor.MoveNext())
        {
            if (cursor.Rows.FirstFilled() >= 0)
                return new Header(cursor.Rows.Texts(), cursor.Rows.Line, Columns);
        }

        return null;
    }

    private static ReadOnlySpan<char> Key(ReadOnlySpan<char> heading, Span<char> buffer, out bool percent)
    {
        var length = 0;
        foreach (var character in heading[..Math.Min(heading.Length, buffer.Length)])
        {
            if (!char.IsWhiteSpace(character) && character is not ('_' or '-' or '*'))
                buffer[length++] = char.ToLowerInvariant(character);
        }

        ReadOnlySpan<char> key = buffer[..length];
        foreach (var suffix in PercentSuffixes)
        {
            percent = key.Length > suffix.Length && key.EndsWith(suffix);
            if (percent)
                return key[..^suffix.Length];
        }

        percent = key is ['%', _, ..];
        if (percent)
            return key[1..];

        const string StandardDate = "(dd/mm/yyyy)";
        return key.EndsWith(StandardDate) ? key[..^StandardDate.Length] : key;
    }
}
