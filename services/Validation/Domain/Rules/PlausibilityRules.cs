using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Warnings about returns that are possible but unlikely. A market crash must give a few of them, not one for every portfolio.

internal sealed class ReturnShouldNotBeExtreme() : Rule<Submission>("extreme-return", Severity.Warning)
{
    private const int ManyInAMonth = 4;

    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var limit = file.Methodology.ExtremeReturn;
        if (ColumnScanner.AtLeast(file.Returns, limit).Count == 0)
            yield break;

        var extreme = file.Rows.Where(row =>
            Math.Abs(file.Return(row)) > limit && file.Return(row) > -1 && IsNews(file, row)
        );

        // Twice the limit is beyond any market's month, so such a return is never lost in a crowd.
        var crowds = extreme.GroupBy(row =>
            (file.MonthOf(row), Math.Sign(file.Return(row)), Wild: Math.Abs(file.Return(row)) > 2 * limit)
        );
        foreach (var rows in crowds)
        {
            if (rows.Key.Wild || rows.Count() < ManyInAMonth)
            {
                foreach (var row in rows)
                {
                    yield return new RuleViolation(
                        $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, which is beyond "
                            + $"{Percent(limit)}. Check it.",
                        row,
                        AppendixA.Returns,
                        Percent(file.Return(row))
                    );
                }
                continue;
            }

            yield return new RuleViolation(
                $"{rows.Count():N0} portfolios returned from {Percent(rows.Min(file.Return))} to {Percent(rows.Max(file.Return))} in "
                    + $"{file.MonthOf(rows.First())}, which is beyond {Percent(limit)}. Check that markets moved so far.",
                rows.Min(),
                AppendixA.Returns
            );
        }
    }

    /// <summary>A manager that sends its whole history each quarter is warned of a return only once.</summary>
    public static bool IsNews(Submission file, int row) => file.Earlier(row)?.Return != file.Return(row);
}

internal sealed class ReturnShouldBeNearItsPeers() : Rule<Submission>("far-from-peers", Severity.Warning)
{
    private const int FewestPortfolios = 3;
    private const double LeastTolerance = 0.03;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        from far in Outliers(file)
        let row = far.Row
        where ReturnShouldNotBeExtreme.IsNews(file, row)
        select new RuleViolation(
            $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, when the middle portfolio of "
                + $"{file.MandateOf(row)} returned {Percent(far.Median)}. Check it for a cash flow counted as performance.",
            row,
            AppendixA.Returns,
            Percent(file.Return(row))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Outlier> Outliers(Submission file)
    {
        var (outliers, placement) = (new List<Outlier>(), file.Placement);
        var isSummary = Array.ConvertAll(placement.Portfolios, SummarySeries.Is);
        var (peers, returns) = (new int[isSummary.Length], new double[isSummary.Length]);
        for (var mandate = 0; mandate < file.ByMandate.Count; mandate++)
        {
            var rows = file.ByMandate[mandate].AsSpan();
            for (var next = 0; next < rows.Length; )
            {
                var (month, count, least, most) = (placement.MonthOf(rows[next]), 0, double.MaxValue, -1.0);
                for (; next < rows.Length && placement.MonthOf(rows[next]) == month; next++)
                {
                    if (
                        file.Return(rows[next]) is not (> -1 and var value)
                        || isSummary[placement.PortfolioOf(rows[next])]
                    )
                        continue;
                    (peers[count], returns[count]) = (rows[next], value);
                    (least, most, count) = (value < least ? value : least, value > most ? value : most, count + 1);
                }

                if (count >= FewestPortfolios && most - least > LeastTolerance)
                    AddOutliers(file, peers.AsSpan(0, count), returns.AsSpan(0, count), outliers);
            }
        }

        return outliers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOutliers(
        Submission file,
        ReadOnlySpan<int> peers,
        Span<double> returns,
        List<Outlier> outliers
    )
    {
        var median = Statistics.Median(returns);
        foreach (ref var value in returns)
            value = Math.Abs(value - median);

        // Portfolios drift further apart in a violent month, so the tolerance grows with the move and with the usual spread.
        var tolerance = Math.Max(LeastTolerance, Math.Max(Math.Abs(median) / 2, 8 * Statistics.Median(returns)));
        foreach (var row in peers)
        {
            if (Math.Abs(file.Return(row) - median) > tolerance)
                outliers.Add(new Outlier(row, median));
        }
    }

    private sealed record Outlier(int Row, double Median);
}

internal sealed class ReturnsShouldNotStandStill() : Rule<Submission>("identical-returns", Severity.Warning)
{
    private const int Run = 3;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(
            file.Series.Select(series => EndOfFirstRun(file, series)).Where(row => row >= 0),
            row => new RuleViolation(
                $"{file.Label(row)} returned {Percent(file.Return(row))} in each of the {Run} months to {file.MonthOf(row)}. "
                    + "Check that its valuation is not stale.",
                row,
                AppendixA.Returns,
                Percent(file.Return(row))
            )
        );

    /// <returns>The row, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int EndOfFirstRun(Submission file, PortfolioRows series)
    {
        var rows = series.Rows.AsSpan();
        for (var index = 0; index < rows.Length; index++)
        {
            var moved =
                index > 0
                && file.Return(rows[index]) != file.Return(rows[index - 1])
                && file.MonthOf(rows[index]) - file.MonthOf(rows[index - 1]) < Run;
            if (!moved && EndsRun(file, series, index))
                return rows[index];
        }

        return -1;
    }

    private static bool EndsRun(Submission file, PortfolioRows series, int index)
    {
        for (var back = 1; back < Run; back++)
        {
            if (Before(file, series, index, back) != file.Return(series.Rows[index]))
                return false;
        }
        return ReturnShouldNotBeExtreme.IsNews(file, series.Rows[index]);
    }

    /// <summary>The portfolio's return so many months before, from this file or else from an earlier one.</summary>
    public static double? Before(Submission file, PortfolioRows series, int index, int months)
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

/// <summary>Catches last quarter's spreadsheet sent again with only its dates changed.</summary>
internal sealed class QuarterShouldNotCopyTheLast() : Rule<Submission>("copied-quarter", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(
            file.Advances ? file.Series.Where(series => IsCopy(file, series)).Select(series => series.Rows[^3]) : [],
            row => new RuleViolation(
                $"The returns of {file.Label(row)} from {file.MonthOf(row)} are those of the three months before. Check that they are new.",
                row,
                AppendixA.Returns
            )
        );

    private static bool IsCopy(Submission file, PortfolioRows series)
    {
        var rows = series.Rows;
        return rows.Count >= 3
            && file.Return(rows[^1]) != file.Return(rows[^2])
            && Repeats(1)
            && Repeats(2)
            && Repeats(3);

        bool Repeats(int back) =>
            ReturnsShouldNotStandStill.Before(file, series, rows.Count - back, 3) == file.Return(rows[^back]);
    }
}
