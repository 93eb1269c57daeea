namespace Mpi.FileReading;

internal enum ColumnKind
{
    Text,
    Number,
    Date,

    /// <summary>A date, where a month alone means its last day. A full date is returned as written, month end or not.</summary>
    MonthEnd,
}

/// <summary>A column to look for. A required column must be in the header; whether its cells may be blank is the caller's rule.</summary>
internal sealed record Column(string Name, ColumnKind Kind, bool Required = false)
{
    /// <summary>Other headings, in order of preference. An empty one stands for an unnamed first column.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>Whether a required column's cells may say "n/a" for no value, as an optional one's may.</summary>
    public bool HasGaps { get; init; }

    /// <summary>Whether it is a column of a series file, to which the conventions of data vendors' exports apply.</summary>
    public bool IsSeries { get; init; }
}

internal sealed record TableLayout(IReadOnlyList<Column> Columns)
{
    /// <summary>Whether to read only the formats and spellings that version 1.0.0 read, so that its files replay unchanged.</summary>
    public bool ReadsAsVersion1 { get; init; }

    /// <summary>The order of day and month, if the user has stated it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The only columns whose cells are read, if not all. The header is still judged by all of them.</summary>
    /// <remarks>Matched by name, since a column may be required in one layout and optional in another.</remarks>
    public IReadOnlyList<Column>? Only
    {
        get;
        init =>
            field = value is null
                ? null
                : [.. Columns.Where(column => value.Any(wanted => wanted.Name == column.Name))];
    }
}
