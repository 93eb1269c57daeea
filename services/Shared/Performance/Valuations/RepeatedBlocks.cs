namespace Mpi.Performance;

/// <summary>Tells equal payments on one day from the copies that pasting a block of rows twice leaves.</summary>
/// <remarks>Equal payments are separate, unless the valuations (or closing prices) around them repeat too.</remarks>
internal sealed class RepeatedBlocks
{
    public const string EqualAmountsRule = "equal-amounts";

    public const string Added =
        "This amount equals another on the same day. They are added, as separate payments. If one is a copy, delete it.";

    public const string Ambiguous =
        "This row equals another on the same day, and could be a second payment or part of a block that was pasted twice. "
        + "Give the day's payments as one sum.";

    private readonly SortedList<DateOnly, List<int>> valuations = [];
    private readonly int copiesOfEveryRow;

    /// <param name="rows">All the rows of one portfolio or fund, with identical rows together.</param>
    public RepeatedBlocks(IEnumerable<IdenticalRows> rows)
    {
        foreach (var identical in rows)
        {
            copiesOfEveryRow = GreatestCommonDivisor(copiesOfEveryRow, identical.Rows.Count);
            if (
                identical.HasValuation && !(valuations.GetValueOrDefault(identical.Date)?.Count <= identical.Rows.Count)
            )
                valuations[identical.Date] = identical.Rows;
        }
    }

    /// <summary>Monthly statements that are joined repeat every valuation but the first and the last, and no flow.</summary>
    private bool LooksLikeJoinedStatements =>
        valuations.Values[0].Count == 1
        && valuations.Values[^1].Count == 1
        && valuations.Values.Count(copies => copies.Count == 1) == 2;

    /// <summary>How many separate payments the identical rows stand for.</summary>
    /// <returns>Null if the file allows both readings.</returns>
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
            // Sorting has put the copies of a repeated block next to each other, or else there is no such block.
            if (LooksLikeJoinedStatements)
                return null;
            blocks = Math.Min(count, Math.Min(before.Count, after.Count));
        }

        return count % blocks == 0 ? count / blocks : null;
    }

    public static int GreatestCommonDivisor(int left, int right) =>
        right == 0 ? left : GreatestCommonDivisor(right, left % right);

    /// <summary>Into how many groups the copies of a repeated valuation separate the rows.</summary>
    private static int BlocksBetween(IdenticalRows identical, List<int> copiesOfValuation)
    {
        var groups = identical.Rows.Select(row => copiesOfValuation.Count(copy => copy < row)).Distinct().Count();
        return Math.Max(1, Math.Min(groups, copiesOfValuation.Count));
    }
}

/// <summary>Rows of one day that hold the same figures.</summary>
/// <param name="Rows">Their positions in the file, in order.</param>
internal sealed record IdenticalRows(DateOnly Date, bool HasValuation, List<int> Rows);
