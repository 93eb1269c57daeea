namespace Mpi.Performance;

/// <summary>
/// Decides whether identical rows are separate payments on one day, or copies from a block of rows that was pasted
/// twice.
/// </summary>
/// <remarks>
/// Equal payments count separately, unless the valuations (or closing prices) around them repeat too.
/// </remarks>
internal sealed class RepeatedBlocks
{
    public const string EqualAmountsRule = "equal-amounts";

    public const string AddedMessage =
        "This amount equals another on the same day. "
        + "They are treated as separate payments and added together. If one is a copy, delete it.";

    public const string AmbiguousMessage =
        "This row equals another on the same day, and could be a second payment or part of a block that was pasted twice. "
        + "Give the day's payments as one sum.";

    // For each valuation date, the positions in the file of the copies of its valuation.
    private readonly SortedList<DateOnly, List<int>> valuations = [];

    // How many times the data as a whole is repeated: the greatest common divisor of the rows' copy counts.
    private readonly int copiesOfEveryRow;

    /// <param name="rows">All the rows of one portfolio or fund, with identical rows together.</param>
    public RepeatedBlocks(IEnumerable<IdenticalRows> rows)
    {
        foreach (var identical in rows)
        {
            copiesOfEveryRow = GreatestCommonDivisor(copiesOfEveryRow, identical.Rows.Count);
            if (!identical.HasValuation)
                continue;

            // If a day has several different valuation rows, keep the one with the fewest copies.
            if (!valuations.TryGetValue(identical.Date, out var known) || identical.Rows.Count < known.Count)
                valuations[identical.Date] = identical.Rows;
        }
    }

    /// <summary>
    /// Whether the file looks like monthly statements joined end to end. Such a file repeats every valuation except the
    /// first and the last, but repeats no flow.
    /// </summary>
    private bool LooksLikeJoinedStatements =>
        valuations.Values[0].Count == 1
        && valuations.Values[^1].Count == 1
        && valuations.Values.Count(copies => copies.Count == 1) == 2;

    /// <summary>How many separate payments the identical rows stand for.</summary>
    /// <returns>Null if the rows could equally be separate payments or copies.</returns>
    public int? CountPayments(IdenticalRows identical)
    {
        var count = identical.Rows.Count;
        if (count == 1 || valuations.Count == 0)
            return count;
        if (identical.HasValuation)
            return 1;

        var before = valuations.LastOrDefault(valuation => valuation.Key < identical.Date).Value ?? [];
        var after = valuations.FirstOrDefault(valuation => valuation.Key >= identical.Date).Value ?? [];
        var blocks = Math.Max(
            copiesOfEveryRow,
            Math.Max(BlocksBetween(identical, before), BlocksBetween(identical, after))
        );
        if (blocks == 1 && before.Count > 1 && after.Count > 1)
        {
            // The valuations on both sides repeat, but their copies do not separate these rows. Either a repeated block
            // was sorted, which put its copies together, or statements were joined and these are separate payments.
            if (LooksLikeJoinedStatements)
                return null;
            blocks = Math.Min(count, Math.Min(before.Count, after.Count));
        }

        return count % blocks == 0 ? count / blocks : null;
    }

    public static int GreatestCommonDivisor(int left, int right) =>
        right == 0 ? left : GreatestCommonDivisor(right, left % right);

    /// <summary>The number of groups into which the copies of a repeated valuation divide the identical rows.</summary>
    private static int BlocksBetween(IdenticalRows identical, List<int> copiesOfValuation)
    {
        var groups = identical.Rows.Select(row => copiesOfValuation.Count(copy => copy < row)).Distinct().Count();
        return Math.Max(1, Math.Min(groups, copiesOfValuation.Count));
    }
}

/// <summary>Rows of one day that hold the same figures.</summary>
/// <param name="Rows">Their positions in the file, in order.</param>
internal sealed record IdenticalRows(DateOnly Date, bool HasValuation, List<int> Rows);
