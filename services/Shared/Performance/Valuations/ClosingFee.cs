namespace Mpi.Performance;

/// <summary>
/// Recognises an account that is emptied by its last fee. That is a closure, and must not be read as a return of −100%.
/// </summary>
internal static class ClosingFee
{
    /// <summary>Moves each such fee to the last withdrawal, so that the portfolio closes on that day.</summary>
    /// <param name="month">One month's rows, starting with a valuation.</param>
    public static ValuationRow[] MoveToLastWithdrawal(ValuationRow[] month)
    {
        var rows = month.ToList();
        for (var end = 1; end < rows.Count; end++)
        {
            if (rows[end] is not { Value: 0, Flow: null or 0 })
                continue;

            // The remaining balance dates from the last flow. If the month has no flow, it is the opening value.
            var start = Math.Max(0, rows.FindLastIndex(end - 1, row => row.Flow is not (null or 0) || row.Value == 0));
            var laterRows = rows.GetRange(start + 1, end - start);
            var fees = laterRows.Sum(row => row.Fees ?? 0);
            var bundledFees = laterRows.Sum(row => row.BundledFees ?? 0);
            var balance = rows.GetRange(start, end - start).Max(row => row.Value);
            var followsWithdrawalOrOpening = start == 0 || rows[start].Flow < 0;
            if (!followsWithdrawalOrOpening || !FeesUseUpBalance(fees + bundledFees, balance))
                continue;

            rows[start] = rows[start] with { Value = 0, AccruedFees = null, Fees = (rows[start].Fees ?? 0) + fees };
            rows.RemoveRange(start + 1, end - start);
            end = start;
        }

        return [.. rows];
    }

    // The balance may earn a little, or be rounded, before it pays the fee, so the two need not be equal. A balance of
    // more than twice the fee that falls to zero is a real loss. An unknown balance is taken to be used up.
    private static bool FeesUseUpBalance(double fees, double? balance) =>
        fees > 0 && balance is not 0 && !(balance > 2 * fees);
}
