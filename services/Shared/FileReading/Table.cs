namespace Mpi.FileReading;

/// <summary>The data rows of every part of a file, as typed columns. Rows count from 0. A table with faults must not be used.</summary>
internal sealed class Table(
    ArraySegment<int> lines,
    IReadOnlyList<int> partStarts,
    IReadOnlyDictionary<(string Name, ColumnKind Kind), TypedColumn> columns
)
{
    public required int Rows { get; init; }

    /// <summary>Where its columns came from, and where work on them may borrow more.</summary>
    public required ColumnBuffers Workspace { get; init; }

    public bool Readable => Rows > 0;

    public required IReadOnlyList<TableFault> Faults { get; init; }

    /// <summary>By rule, how many faults were found beyond those in <see cref="Faults"/>.</summary>
    public required IReadOnlyDictionary<string, int> UnlistedFaults { get; init; }

    /// <summary>The guesses that could change a figure.</summary>
    public required IReadOnlyList<TableAssumption> Assumptions { get; init; }

    /// <summary>Plain sentences on how the file was read.</summary>
    public required IReadOnlyList<string> Conventions { get; init; }

    public required IReadOnlyList<(string Name, int Line)> UnknownColumns { get; init; }

    /// <summary>A sign that bare text was cut short. ZIPs and workbooks have checksums instead.</summary>
    public required bool EndsWithoutLineBreak { get; init; }

    /// <summary>The line of the first part's header, or 1 when there is none.</summary>
    public required int HeaderLine { get; init; }

    /// <summary>The ZIP entries and sheets that have the header. Bare text has one part with an empty name.</summary>
    public required IReadOnlyList<string> Parts { get; init; }

    public int LineOf(int row) => lines[row];

    public int PartOf(int row)
    {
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

    /// <summary>A copy that lacks the given rows. The others keep their order, lines and parts.</summary>
    public Table Without(IReadOnlyCollection<int> rows)
    {
        var isRemoved = new bool[Rows];
        foreach (var row in rows)
            isRemoved[row] = true;

        int[] kept = [.. Enumerable.Range(0, Rows).Where(row => !isRemoved[row])];
        var keptLines = Array.ConvertAll(kept, row => lines[row]);
        int[] keptStarts = [.. partStarts.Select(KeptBefore)];
        var keptColumns = columns.ToDictionary(pair => pair.Key, pair => pair.Value.Keep(kept));
        return new Table(keptLines, keptStarts, keptColumns)
        {
            Rows = kept.Length,
            Workspace = Workspace,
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
