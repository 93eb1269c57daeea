using Mpi.Calculations;

namespace Mpi.Validation;

// Warnings about returns that are possible but unlikely. A market crash must give a few of them, not one for every portfolio.

internal sealed class ReturnShouldNotBeExtreme() : Rule<Submission>("extreme-return", Severity.Warning)
{
    private const int ManyInAMonth = 4;

    public override IEnumerable<Remark> Check(Submission file)
    {
        var limit = file.Methodology.ExtremeReturn;
        var extreme = file.Rows.Where(row => Math.Abs(file.Return(row)) > limit && file.Return(row) > -1 && IsNews(file, row));

        // Twice the limit is beyond any market's month, so such a return is never lost in a crowd.
        var crowds = extreme.GroupBy(row => (file.MonthOf(row), Math.Sign(file.Return(row)), Wild: Math.Abs(file.Return(row)) > 2 * limit));
        foreach (var rows in crowds)
        {
            if (rows.Key.Wild || rows.Count() < ManyInAMonth)
            {
                foreach (var row in rows)
                {
                    yield return new Remark(
                        $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, which is beyond "
                        + $"{Percent(limit)}. Check it.", row, AppendixA.Returns, Percent(file.Return(row)));
                }
                continue;
            }

            yield return new Remark(
                $"{rows.Count():N0} portfolios returned from {Percent(rows.Min(file.Return))} to {Percent(rows.Max(file.Return))} in "
                + $"{file.MonthOf(rows.First())}, which is beyond {Percent(limit)}. Check that markets moved so far.",
                rows.Min(), AppendixA.Returns);
        }
    }

    /// <summary>A manager that sends its whole history each quarter is warned of a return only once.</summary>
    public static bool IsNews(Submission file, int row) => file.Earlier(row)?.Return != file.Return(row);
}

internal sealed class ReturnShouldBeNearItsPeers() : Rule<Submission>("far-from-peers", Severity.Warning)
{
    private const int FewestPortfolios = 3;

    public override IEnumerable<Remark> Check(Submission file)
    {
        var months = file.Series.Where(series => !SummarySeries.Is(series.Portfolio)).SelectMany(series => series.Rows)
            .Where(row => file.Return(row) > -1).GroupBy(row => (file.Placement.MandateOf(row), file.MonthOf(row)));
        foreach (var rows in months.Where(rows => rows.Count() >= FewestPortfolios))
        {
            var median = Statistics.Median(rows.Select(file.Return).ToArray());
            var spread = Statistics.Median(rows.Select(row => Math.Abs(file.Return(row) - median)).ToArray());

            // Portfolios drift further apart in a violent month, so the tolerance grows with the move and with the usual spread.
            var tolerance = Math.Max(0.03, Math.Max(Math.Abs(median) / 2, 8 * spread));
            var far = rows.Where(row => Math.Abs(file.Return(row) - median) > tolerance);
            foreach (var row in far.Where(row => ReturnShouldNotBeExtreme.IsNews(file, row)))
            {
                yield return new Remark(
                    $"{file.Label(row)} returned {Percent(file.Return(row))} in {file.MonthOf(row)}, when the middle portfolio of "
                    + $"{file.MandateOf(row)} returned {Percent(median)}. Check it for a cash flow counted as performance.",
                    row, AppendixA.Returns, Percent(file.Return(row)));
            }
        }
    }
}

internal sealed class ReturnsShouldNotStandStill() : Rule<Submission>("identical-returns", Severity.Warning)
{
    private const int Run = 3;

    public override IEnumerable<Remark> Check(Submission file) => Grouped(
        file.Series.SelectMany(series => Enumerable.Range(0, series.Rows.Length).Where(index => EndsRun(file, series.Rows, index))
            .Select(index => series.Rows[index]).Take(1)),
        row => new Remark(
            $"{file.Label(row)} returned {Percent(file.Return(row))} in each of the {Run} months to {file.MonthOf(row)}. "
            + "Check that its valuation is not stale.",
            row, AppendixA.Returns, Percent(file.Return(row))));

    private static bool EndsRun(Submission file, int[] rows, int index)
    {
        for (var back = 1; back < Run; back++)
        {
            if (Before(file, rows, index, back) != file.Return(rows[index]))
                return false;
        }
        return ReturnShouldNotBeExtreme.IsNews(file, rows[index]);
    }

    /// <summary>The portfolio's return so many months before, from this file or else from an earlier one.</summary>
    public static double? Before(Submission file, int[] rows, int index, int months)
    {
        var month = file.MonthOf(rows[index]) - months;
        for (var earlier = index - 1; earlier >= 0 && file.MonthOf(rows[earlier]) >= month; earlier--)
        {
            if (file.MonthOf(rows[earlier]) == month)
                return file.Return(rows[earlier]);
        }
        return file.Earlier(file.PortfolioOf(rows[index]), month)?.Return;
    }
}

/// <summary>Catches last quarter's spreadsheet sent again with only its dates changed.</summary>
internal sealed class QuarterShouldNotCopyTheLast() : Rule<Submission>("copied-quarter", Severity.Warning)
{
    public override IEnumerable<Remark> Check(Submission file) => Grouped(
        from series in file.Series
        let rows = series.Rows
        where file.Advances && rows.Length >= 3 && file.Return(rows[^1]) != file.Return(rows[^2])
        where Enumerable.Range(rows.Length - 3, 3)
            .All(index => ReturnsShouldNotStandStill.Before(file, rows, index, 3) == file.Return(rows[index]))
        select rows[^3],
        row => new Remark(
            $"The returns of {file.Label(row)} from {file.MonthOf(row)} are those of the three months before. Check that they are new.",
            row, AppendixA.Returns));
}
