namespace Mpi.Performance;

/// <summary>Recognises an account that is emptied by its last fee, which is a closure and no total loss.</summary>
internal static class ClosingFee
{
    /// <summary>Moves each such fee to the last withdrawal, so that the portfolio closes on that day.</summary>
    /// <param name="month">One month's rows, starting with a valuation.</param>
    public static ValuationRow[] Settle(ValuationRow[] month)
    {
        var rows = month.ToList();
        for (var end = 1; end < rows.Count; end++)
        {
            if (rows[end] is not { Value: 0, Flow: null or 0 })
                continue;

            // What was left behind dates from the last flow. With no flow in the month, it is the opening value.
            var start = Math.Max(0, rows.FindLastIndex(end - 1, row => row.Flow is not (null or 0) || row.Value == 0));
            var later = rows.GetRange(start + 1, end - start);
            var fees = later.Sum(row => row.Fees ?? 0);
            var bundledFees = later.Sum(row => row.BundledFees ?? 0);
            var left = rows.GetRange(start, end - start).Max(row => row.Value);
            if ((start > 0 && rows[start].Flow is not < 0) || !UsesUp(fees + bundledFees, left))
                continue;

            rows[start] = rows[start] with { Value = 0, AccruedFees = null, Fees = (rows[start].Fees ?? 0) + fees };
            rows.RemoveRange(start + 1, end - start);
            end = start;
        }

        return [.. rows];
    }

    // What is left may earn a little, or be rounded, before it pays the fee. Far more than the fee is a real loss.
    private static bool UsesUp(double fees, double? left) => fees > 0 && left is not 0 && !(left > 2 * fees);
}
