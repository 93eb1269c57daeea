using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// Classifies the identical rows of a valuations file. Each is an accidental duplicate, a separate payment of the same
/// amount, or ambiguous.
/// </summary>
internal sealed class RepeatedRows
{
    public RepeatedRows(IEnumerable<(int Row, ValuationRow Read)> rows, EngineRules rules)
    {
        foreach (var portfolio in rows.GroupBy(row => row.Read.Portfolio, Names.Comparer))
        {
            var groups = portfolio
                .GroupBy(row => Figures(row.Read), row => row.Row)
                .Select(same =>
                    (Figures: same.Key, Rows: new IdenticalRows(same.Key.Date, same.Key.Value is not null, [.. same]))
                )
                .ToList();
            var blocks = new RepeatedBlocks(groups.Select(group => group.Rows));
            foreach (var (figures, identical) in groups.Where(group => group.Rows.Rows.Count > 1))
            {
                var paymentCount =
                    MovesMoney(figures) && rules.Has(EngineFix.EqualAmounts) ? blocks.CountPayments(identical) : 1;
                if (paymentCount is null)
                {
                    Ambiguous.Add(identical.Rows[1]);
                    continue;
                }

                EqualPayments.AddRange(identical.Rows.Take(paymentCount.Value).Skip(1));
                Copies.UnionWith(identical.Rows.Skip(paymentCount.Value));
            }
        }
    }

    /// <summary>The duplicate rows, which are not counted.</summary>
    public HashSet<int> Copies { get; } = [];

    /// <summary>The rows that are counted although they equal an earlier one.</summary>
    public List<int> EqualPayments { get; } = [];

    /// <summary>The rows that could be either.</summary>
    public List<int> Ambiguous { get; } = [];

    /// <summary>The row without its portfolio name and position, so that identical rows compare equal.</summary>
    private static ValuationRow Figures(ValuationRow row) =>
        row with
        {
            Portfolio = "",
            Origin = new Origin(0, ""),
            Line = 0,
        };

    private static bool MovesMoney(ValuationRow row) =>
        row is not { Flow: null or 0, Fees: null or 0, BundledFees: null or 0 };
}
