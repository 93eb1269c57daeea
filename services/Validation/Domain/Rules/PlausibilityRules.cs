using System.Runtime.CompilerServices;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Warnings about returns that are possible but unlikely. They are designed so that a market crash produces a few
// warnings, not one for every portfolio.

/// <summary>
/// Warns of returns beyond the methodology's limit. Several in the same month and direction share one warning.
/// </summary>
internal sealed class ReturnShouldNotBeExtreme() : Rule<ReturnsFile>("extreme-return", Severity.Warning)
{
    private const int MinRowsToCombine = 4;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var limit = file.Methodology.ExtremeReturn;
        if (ColumnScanner.AtLeast(file.Returns, limit).Count == 0)
            yield break;

        var extreme = file.Rows.Where(row =>
            Math.Abs(file.Return(row)) > limit && file.Return(row) > Statistics.TotalLoss && IsNewOrChanged(file, row)
        );

        // A return beyond twice the limit is too large for a market move, so it always gets its own warning.
        var groups = extreme.GroupBy(row =>
            (file.MonthOf(row), Math.Sign(file.Return(row)), IsFarBeyondLimit: Math.Abs(file.Return(row)) > 2 * limit)
        );
        foreach (var rows in groups)
        {
            if (rows.Key.IsFarBeyondLimit || rows.Count() < MinRowsToCombine)
            {
                foreach (var row in rows)
                {
                    yield return new RuleViolation(
                        $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, "
                            + $"which is a gain or loss beyond {Percent(limit)}. Check that the return is correct.",
                        row,
                        ReturnColumns.Returns,
                        Percent(file.Return(row))
                    );
                }
                continue;
            }

            yield return new RuleViolation(
                $"{rows.Count():N0} portfolios returned from {Percent(rows.Min(file.Return))} to "
                    + $"{Percent(rows.Max(file.Return))} in {file.MonthOf(rows.First())}, "
                    + $"which is a gain or loss beyond {Percent(limit)}. Check that markets really moved that much.",
                rows.Min(),
                ReturnColumns.Returns
            );
        }
    }

    /// <summary>
    /// Whether the return is new or has changed. A manager that sends its whole history every quarter is warned about
    /// each return only once.
    /// </summary>
    public static bool IsNewOrChanged(ReturnsFile file, int row) => file.Earlier(row)?.Return != file.Return(row);
}

/// <summary>Warns of a return that is far from the median of the mandate's portfolios in the same month.</summary>
internal sealed class ReturnShouldBeNearItsPeers() : Rule<ReturnsFile>("far-from-peers", Severity.Warning)
{
    private const int MinPortfolios = 3;

    // A return is an outlier if its distance from the median exceeds all three of these: 3 percentage points, half of
    // the median, and 8 times the median distance. See far-from-peers in docs/file-format.md.
    private const double MinTolerance = 0.03;
    private const double ToleratedShareOfMedian = 0.5;
    private const double ToleratedDeviations = 8;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        from outlier in Outliers(file)
        let row = outlier.Row
        where ReturnShouldNotBeExtreme.IsNewOrChanged(file, row)
        select new RuleViolation(
            $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, "
                + $"but the median portfolio of {file.MandateOf(row)} returned {Percent(outlier.Median)}. "
                + "Check whether a cash flow was counted as performance.",
            row,
            ReturnColumns.Returns,
            Percent(file.Return(row))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Outlier> Outliers(ReturnsFile file)
    {
        var outliers = new List<Outlier>();
        var keys = file.Keys;
        var isSummary = Array.ConvertAll(keys.Portfolios, SummarySeries.IsSummary);

        // These buffers are reused for each mandate and month.
        var peers = new int[isSummary.Length];
        var returns = new double[isSummary.Length];
        for (var mandate = 0; mandate < file.ByMandate.Count; mandate++)
        {
            var rows = file.ByMandate[mandate].AsSpan();
            for (var next = 0; next < rows.Length; )
            {
                var month = keys.MonthOf(rows[next]);
                var count = 0;
                var lowest = double.MaxValue;
                var highest = Statistics.TotalLoss;
                for (; next < rows.Length && keys.MonthOf(rows[next]) == month; next++)
                {
                    var value = file.Return(rows[next]);
                    if (double.IsNaN(value) || value <= Statistics.TotalLoss || isSummary[keys.PortfolioOf(rows[next])])
                        continue;

                    peers[count] = rows[next];
                    returns[count] = value;
                    count++;
                    lowest = value < lowest ? value : lowest;
                    highest = value > highest ? value : highest;
                }

                if (count >= MinPortfolios && highest - lowest > MinTolerance)
                    AddOutliers(file, peers.AsSpan(0, count), returns.AsSpan(0, count), outliers);
            }
        }

        return outliers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOutliers(
        ReturnsFile file,
        ReadOnlySpan<int> peers,
        Span<double> returns,
        List<Outlier> outliers
    )
    {
        var median = Statistics.Median(returns);
        foreach (ref var value in returns)
            value = Math.Abs(value - median);

        // Portfolios diverge more in a volatile month, so the tolerance grows with the size of the median return and
        // with the spread around it.
        var medianAbsoluteDeviation = Statistics.Median(returns);
        var tolerance = Math.Max(
            MinTolerance,
            Math.Max(Math.Abs(median) * ToleratedShareOfMedian, ToleratedDeviations * medianAbsoluteDeviation)
        );
        foreach (var row in peers)
        {
            if (Math.Abs(file.Return(row) - median) > tolerance)
                outliers.Add(new Outlier(row, median));
        }
    }

    private sealed record Outlier(int Row, double Median);
}

/// <summary>Warns of the same return in three consecutive months, which suggests a stale valuation.</summary>
internal sealed class ReturnsShouldNotBeIdentical() : Rule<ReturnsFile>("identical-returns", Severity.Warning)
{
    private const int RunLength = 3;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(
            file.Series.Select(series => EndOfFirstRun(file, series)).Where(row => row >= 0),
            row => new RuleViolation(
                $"{file.Label(row)} returned {Percent(file.Return(row))} in each of the {RunLength} months to {file.MonthOf(row)}. "
                    + "Check that its valuation is not stale.",
                row,
                ReturnColumns.Returns,
                Percent(file.Return(row))
            )
        );

    /// <returns>The row that ends the portfolio's first run of identical returns, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int EndOfFirstRun(ReturnsFile file, PortfolioRows series)
    {
        var rows = series.Rows.AsSpan();
        for (var index = 0; index < rows.Length; index++)
        {
            // A quick test that spares most rows the full one: a different return within the run's months rules it out.
            var mayEndRun =
                index == 0
                || file.Return(rows[index]) == file.Return(rows[index - 1])
                || file.MonthOf(rows[index]) - file.MonthOf(rows[index - 1]) >= RunLength;
            if (mayEndRun && EndsRun(file, series, index))
                return rows[index];
        }

        return -1;
    }

    private static bool EndsRun(ReturnsFile file, PortfolioRows series, int index)
    {
        for (var back = 1; back < RunLength; back++)
        {
            if (ReturnBefore(file, series, index, back) != file.Return(series.Rows[index]))
                return false;
        }
        return ReturnShouldNotBeExtreme.IsNewOrChanged(file, series.Rows[index]);
    }

    /// <summary>
    /// The portfolio's return a number of months before the row at <paramref name="index"/>, taken from this file or
    /// else from an earlier one.
    /// </summary>
    public static double? ReturnBefore(ReturnsFile file, PortfolioRows series, int index, int months)
    {
        var rows = series.Rows;
        var month = file.MonthOf(rows[index]) - months;
        for (var earlier = index - 1; earlier >= 0 && file.MonthOf(rows[earlier]) >= month; earlier--)
        {
            if (file.MonthOf(rows[earlier]) == month)
                return file.Return(rows[earlier]);
        }
        return file.EarlierReturn(series, month);
    }
}

/// <summary>Detects last quarter's spreadsheet sent again with only its dates changed.</summary>
internal sealed class QuarterShouldNotCopyTheLast() : Rule<ReturnsFile>("copied-quarter", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(
            file.AddsNewMonths
                ? file.Series.Where(series => IsCopy(file, series)).Select(series => series.Rows[^3])
                : [],
            row => new RuleViolation(
                $"The returns of {file.Label(row)} from {file.MonthOf(row)} are the same as those of the three "
                    + "months before. Check that they were not copied from the previous quarter.",
                row,
                ReturnColumns.Returns
            )
        );

    private static bool IsCopy(ReturnsFile file, PortfolioRows series)
    {
        var rows = series.Rows;

        // The last two returns must differ, because a constant series also equals its previous quarter without being a
        // copy. ReturnsShouldNotBeIdentical reports constant returns.
        return rows.Count >= 3
            && file.Return(rows[^1]) != file.Return(rows[^2])
            && EqualsQuarterBefore(1)
            && EqualsQuarterBefore(2)
            && EqualsQuarterBefore(3);

        bool EqualsQuarterBefore(int back) =>
            ReturnsShouldNotBeIdentical.ReturnBefore(file, series, rows.Count - back, 3) == file.Return(rows[^back]);
    }
}
