namespace Mpi.Tables;

/// <summary>The headings that a layout answers to, and the search for the row that has them.</summary>
internal sealed class Headings
{
    /// <summary>How many rows may stand above the header.</summary>
    public const int SearchDepth = 200;

    private const int MaxLength = 256;

    private static readonly string[] PercentSuffixes = ["(%)", "[%]", "(in%)", "(percent)", "(pct)", "%"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> keys;
    private readonly int fewestNames;

    public Headings(TableLayout layout)
    {
        Columns = [.. layout.Columns.DistinctBy(column => (column.Name, column.Kind))];
        keys = Columns.SelectMany(column => column.Aliases.Append(column.Name)).Select(name => Key(name, out _))
            .Where(key => key.Length > 0).ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        fewestNames = Columns.Where(column => column.Required && !column.Aliases.Contains("")).DistinctBy(c => Key(c.Name, out _)).Count();
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>What is left of a heading without its case, spaces, underscores, hyphens and % sign.</summary>
    public static string Key(string heading, out bool percent) =>
        Key(CellText.Clean(heading), stackalloc char[MaxLength], out percent).ToString();

    /// <summary>Stops at the first row with every required column. Failing that, gives the nearest, or null if all are blank.</summary>
    public Header? Search(RowSource rows, List<Header>? above = null)
    {
        Header? nearest = null;
        for (var seen = 0; seen < SearchDepth && rows.MoveNext();)
        {
            if (rows.FirstFilled() < 0)
                continue;

            seen++;
            var header = new Header(rows.Texts(), rows.Line, Columns);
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
