namespace Mpi.FileReading;

/// <summary>How the cells of a column are parsed.</summary>
internal enum ColumnKind
{
    Text,
    Number,
    Date,

    /// <summary>
    /// A date, where a month alone means its last day. A full date is returned as written, even if it is not a month
    /// end.
    /// </summary>
    MonthEnd,
}

/// <summary>
/// A column to look for in a file. A required column must be in the header; the caller decides whether its cells may be
/// blank.
/// </summary>
internal sealed record Column(string Name, ColumnKind Kind, bool Required = false)
{
    /// <summary>Other headings, in order of preference. An empty one stands for an unnamed first column.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>
    /// Whether a placeholder such as "n/a" is read as blank even though the column is required. Optional columns always
    /// allow it.
    /// </summary>
    public bool HasGaps { get; init; }

    /// <summary>
    /// Whether the column belongs to a series file, where the conventions of data vendors' exports apply, such as "."
    /// for a missing value and months dated on their first day.
    /// </summary>
    public bool IsSeries { get; init; }
}

/// <summary>Describes the table that a caller expects: its columns, and options for reading them.</summary>
internal sealed record TableLayout(IReadOnlyList<Column> Columns)
{
    /// <summary>
    /// Whether to accept only the formats and spellings that version 1.0.0 accepted, so that files submitted under it
    /// give the same results when replayed.
    /// </summary>
    public bool UsesVersion1Rules { get; init; }

    /// <summary>The order of day and month, if the user has stated it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>
    /// The columns whose cells are read, or null for all. The header is still checked against all columns.
    /// </summary>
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
