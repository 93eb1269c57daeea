namespace Mpi.FileReading;

/// <summary>
/// The result of reading a file: the data rows of all its parts (sheets or ZIP entries) as typed columns. Row indexes
/// start at 0. Do not use the rows of a table that has <see cref="Faults"/>.
/// </summary>
internal sealed class Table(
    ArraySegment<int> lines,
    IReadOnlyList<int> partStarts,
    IReadOnlyDictionary<(string Name, ColumnKind Kind), TypedColumn> columns
)
{
    public required int Rows { get; init; }

    /// <summary>The pool that the columns' arrays were rented from. Code that processes them may rent more.</summary>
    public required ColumnBuffers Buffers { get; init; }

    public bool HasRows => Rows > 0;

    public required IReadOnlyList<TableFault> Faults { get; init; }

    /// <summary>By rule, how many faults were found beyond those in <see cref="Faults"/>.</summary>
    public required IReadOnlyDictionary<string, int> UnlistedFaults { get; init; }

    /// <summary>The guesses that could change a figure.</summary>
    public required IReadOnlyList<TableAssumption> Assumptions { get; init; }

    /// <summary>Plain sentences on how the file was read.</summary>
    public required IReadOnlyList<string> Conventions { get; init; }

    /// <summary>The headings that match no column of the layout, each with the line of its header.</summary>
    public required IReadOnlyList<(string Name, int Line)> UnknownColumns { get; init; }

    /// <summary>
    /// Whether a plain text file lacks a final line break, which suggests that it was truncated. ZIPs and workbooks
    /// have checksums instead.
    /// </summary>
    public required bool EndsWithoutLineBreak { get; init; }

    /// <summary>The line of the first part's header, or 1 when there is none.</summary>
    public required int HeaderLine { get; init; }

    /// <summary>
    /// The names of the ZIP entries and sheets in which the header was found. A plain text file has one part with an
    /// empty name.
    /// </summary>
    public required IReadOnlyList<string> Parts { get; init; }

    /// <summary>The line or sheet row, counted from 1, that a row was read from.</summary>
    public int LineOf(int row) => lines[row];

    /// <summary>The index in <see cref="Parts"/> of the part that a row was read from.</summary>
    public int PartOf(int row)
    {
        // Binary search for the last part that starts at or before the row.
        var (low, high) = (0, partStarts.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = partStarts[middle] <= row ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    public TextColumn? Text(Column column) => Find(column) as TextColumn;

    public NumberColumn? Numbers(Column column) => Find(column) as NumberColumn;

    public DateColumn? Dates(Column column) => Find(column) as DateColumn;

    /// <summary>Returns a copy without the given rows. The others keep their order, lines and parts.</summary>
    public Table Without(IReadOnlyCollection<int> rows)
    {
        var isRemoved = new bool[Rows];
        foreach (var row in rows)
            isRemoved[row] = true;

        int[] kept = [.. Enumerable.Range(0, Rows).Where(row => !isRemoved[row])];
        var keptLines = Array.ConvertAll(kept, row => lines[row]);
        int[] keptStarts = [.. partStarts.Select(KeptBefore)];
        var keptColumns = columns.ToDictionary(pair => pair.Key, pair => pair.Value.SelectRows(kept));
        return new Table(keptLines, keptStarts, keptColumns)
        {
            Rows = kept.Length,
            Buffers = Buffers,
            Faults = Faults,
            UnlistedFaults = UnlistedFaults,
            Assumptions = Assumptions,
            Conventions = Conventions,
            UnknownColumns = UnknownColumns,
            EndsWithoutLineBreak = EndsWithoutLineBreak,
            HeaderLine = HeaderLine,
            Parts = Parts,
        };

        int KeptBefore(int row)
        {
            var position = Array.BinarySearch(kept, row);
            return position >= 0 ? position : ~position;
        }
    }

    private TypedColumn? Find(Column column) => columns.GetValueOrDefault((column.Name, column.Kind));
}
