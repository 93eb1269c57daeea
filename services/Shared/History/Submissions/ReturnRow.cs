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
    /// <summary>Compares rows in batch order: by portfolio, then by month.</summary>
    public static int Compare(in ReturnRow left, in ReturnRow right)
    {
        var byPortfolio = Names.Comparer.Compare(left.Portfolio, right.Portfolio);
        return byPortfolio != 0 ? byPortfolio : left.Month.CompareTo(right.Month);
    }
}
