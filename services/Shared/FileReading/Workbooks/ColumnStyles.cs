namespace Mpi.FileReading;

/// <summary>The styles that a sheet's columns give to cells that have none of their own.</summary>
internal sealed class ColumnStyles(ReadLimitTracker limitTracker)
{
    // One entry for each range of columns, so that a range costs the same however wide it is.
    private readonly List<int> ends = [];
    private readonly List<string?> styles = [];

    /// <summary>How many columns have been declared.</summary>
    public int Count => ends.Count == 0 ? 0 : ends[^1];

    public string? this[int position]
    {
        get
        {
            var found = ends.BinarySearch(position + 1);
            var range = found < 0 ? ~found : found;
            return range < styles.Count ? styles[range] : null;
        }
    }

    /// <summary>Declares the next <paramref name="count"/> columns.</summary>
    public void Add(int count, string? style)
    {
        if (count < 0)
            throw RefusalException.Damaged("workbook");
        if (count == 0)
            return;

        limitTracker.CountText(style?.Length ?? 0);
        ends.Add(checked(Count + count));
        styles.Add(style);
    }
}
