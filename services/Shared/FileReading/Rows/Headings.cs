namespace Mpi.FileReading;

/// <summary>The headings that a layout answers to, and the search for the row that has them.</summary>
internal sealed class Headings
{
    /// <summary>How many rows may stand above the header.</summary>
    public const int SearchDepth = 200;

    private const int MaxLength = 256;

    private static readonly string[] PercentSuffixes = ["(%)", "[%]", "(in%)", "(percent)", "(pct)", "%"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> keys;
    private readonly int fewestNames;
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
        fewestNames = Columns
            .Where(column => column.Required && !column.Aliases.Contains(""))
            .DistinctBy(c => Key(c.Name, out _))
            .Count();
        var seriesDate = Columns.FirstOrDefault(column =>
            column is { IsSeries: true, Kind: ColumnKind.Date or ColumnKind.MonthEnd }
        );
        if (seriesDate is not null && !layout.ReadsAsVersion1)
            seriesHeaders = new SeriesHeaders(seriesDate, Columns);
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>What is left of a heading without its case, spaces, underscores, hyphens and % sign.</summary>
    public static string Key(string heading, out bool percent) =>
        Key(CellText.Clean(heading), stackalloc char[MaxLength], out percent).ToString();

    /// <summary>Stops at the first row with every required column. Failing that, gives the nearest, or null if all are blank.</summary>
    public Header? Search(RowSource rows) => Search(new RowCursor(rows), above: null);

    /// <inheritdoc cref="Search(RowSource)"/>
    /// <param name="above">Receives the filled rows that were passed over.</param>
    public Header? Search(RowCursor cursor, List<Header>? above)
    {
        Header? nearest = null,
            following = null;
        for (var seen = 0; seen < SearchDepth && (following ?? NextFilledRow(cursor)) is { } row; seen++)
        {
            var header = seriesHeaders?.Extend(row, cursor, out following) ?? row;
            if (header.IsComplete)
                return header;

            above?.Add(header);
            if (nearest is null || header.Rank.CompareTo(nearest.Rank) > 0)
                nearest = header;
        }

        return nearest;
    }

    /// <summary>A test that allocates nothing, to spare data rows the full one.</summary>
    public bool MayBeHeader(RowSource row)
    {
        Span<char> buffer = stackalloc char[MaxLength];
        var names = 0;
        for (var position = 0; position < row.Width; position++)
            names += keys.Contains(Key(row[position].Text, buffer, out _)) ? 1 : 0;
        return names >= Math.Max(1, fewestNames);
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
