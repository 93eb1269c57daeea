using Mpi.Performance;

namespace Mpi.History;

/// <summary>One portfolio's return for one month, and where it was read.</summary>
/// <param name="Portfolio">The manager's reference, or the <see cref="SummarySeries"/> of a row that has none.</param>
/// <param name="Allocation">Kept only for a quarter's last month, the only one that is published.</param>
internal readonly record struct ReturnRow(
    string Portfolio,
    Month Month,
    MandateKey Mandate,
    double Return,
    Allocation? Allocation,
    Origin Origin,
    int Line
)
{
    /// <summary>The order of rows in a batch.</summary>
    public static int Compare(in ReturnRow left, in ReturnRow right) =>
        Names.Comparer.Compare(left.Portfolio, right.Portfolio) is not 0 and var order
            ? order
            : left.Month.CompareTo(right.Month);
}
