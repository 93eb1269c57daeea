using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Warnings about data that is missing from a file. The rules that look for missing months run only when every row is
// placed, because an unreadable row may be the missing one.

/// <summary>Warns of a gap in a portfolio's months, within the file or after its earlier files.</summary>
internal sealed class PortfolioShouldNotSkipAMonth() : Rule<ReturnsFile>("skipped-month", Severity.Warning)
{
    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        if (file.Keys.UnplacedRowCount > 0)
            return [];

        var rowsAfterGaps = file
            .Series.Where(series => !IsContinuous(file, series))
            .SelectMany(series => RowsAfterGaps(file, series));
        return rowsAfterGaps
            .GroupBy(file.MonthOf)
            .SelectMany(rows =>
                Grouped(rows, row => new RuleViolation(
                    $"{file.Label(row)} has no return for {rows.Key - 1}, the month before this row. "
                        + "Send the missing month.",
                    row,
                    ReturnColumns.ValueDate
                ))
            );
    }

    private static bool IsContinuous(ReturnsFile file, PortfolioRows series)
    {
        var first = file.MonthOf(series.Rows[0]);
        var hasGapInFile = file.MonthOf(series.LastRow) - first >= series.Rows.Count;
        var hasGapBeforeFile = series.Known?.LastMonth < first - 1;
        return !hasGapInFile && !hasGapBeforeFile;
    }

    private static IEnumerable<int> RowsAfterGaps(ReturnsFile file, PortfolioRows series)
    {
        var rows = series.Rows;
        var knownUpTo = series.Known?.LastMonth;
        for (var index = 0; index < rows.Count; index++)
        {
            var previousMonth = file.MonthOf(rows[index]) - 1;
            var isAfterGap = index > 0 ? file.MonthOf(rows[index - 1]) != previousMonth : knownUpTo < previousMonth;
            if (isAfterGap && file.EarlierReturn(series, previousMonth) is null && file.Earlier(rows[index]) is null)
                yield return rows[index];
        }
    }
}

/// <summary>Warns of portfolios that stop before the file's last month and have not been declared closed.</summary>
internal sealed class PortfolioShouldNotVanish() : Rule<ReturnsFile>("vanished-portfolio", Severity.Warning)
{
    private const int MaxNamesListed = 10;

    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        if (!file.AddsNewMonths || file.Keys.UnplacedRowCount > 0)
            return [];

        var closed = file.Context.Register.LastMonths();
        return Live(file)
            .Where(portfolio => portfolio.Last < file.LastMonth && !IsDeclaredClosed(portfolio))
            .OrderBy(portfolio => portfolio.Last)
            .ThenBy(portfolio => portfolio.Reference)
            .GroupBy(portfolio => (portfolio.Mandate, portfolio.Last))
            .Select(stopped => Describe(stopped.Key.Mandate, stopped.Key.Last, [.. stopped]));

        bool IsDeclaredClosed(LivePortfolio portfolio) =>
            closed.TryGetValue(portfolio.Reference, out var month) && month <= portfolio.Last;
    }

    /// <summary>
    /// The portfolios that are expected to continue: those with new months in this file, and those that earlier files
    /// reported up to their latest month.
    /// </summary>
    public static IEnumerable<LivePortfolio> Live(ReturnsFile file)
    {
        var extended = file.Series.FindAll(series => !(series.Known?.LastMonth >= file.MonthOf(series.LastRow)));
        foreach (var series in extended)
            yield return new(
                series.Portfolio,
                file.MandateOf(series.LastRow),
                file.MonthOf(series.LastRow),
                series.LastRow
            );

        var names = extended.ConvertAll(series => series.Portfolio).ToArray();
        var hint = 0;
        foreach (var known in file.Known.All)
        {
            if (known.LastMonth == file.KnownUpTo && !SortedNames.Find(names, known.Reference, ref hint))
                yield return new(known.Reference, file.History.TakeOns[known.Mandate].Mandate, known.LastMonth, null);
        }
    }

    private static RuleViolation Describe(MandateKey mandate, Month lastMonth, List<LivePortfolio> stopped)
    {
        var names = string.Join(
            ", ",
            stopped.Take(MaxNamesListed).Select(portfolio => SummarySeries.Label(portfolio.Reference))
        );
        return new RuleViolation(
            $"{mandate} has no returns after {lastMonth} for {names}"
                + (stopped.Count > MaxNamesListed ? $" and {stopped.Count - MaxNamesListed:N0} more. " : ". ")
                + "Send the missing months, or tell the operator which portfolios have closed.",
            stopped.Min(portfolio => portfolio.Row),
            ReturnColumns.Reference
        );
    }

    /// <param name="Row">The portfolio's last row, if this file has a new month for it.</param>
    internal sealed record LivePortfolio(string Reference, MandateKey Mandate, Month Last, int? Row);
}

internal sealed class ClosedPortfolioShouldStop() : Rule<ReturnsFile>("reported-after-closure", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var closed = file.Context.Register.LastMonths();
        return Grouped(
            from series in file.Series
            where closed.TryGetValue(series.Portfolio, out var month) && file.MonthOf(series.LastRow) > month
            select series.LastRow,
            row => new RuleViolation(
                $"{file.Label(row)} was declared closed after {closed[file.PortfolioOf(row)]}, "
                    + $"but has a return for {file.MonthOf(row)}. The return is counted. "
                    + "If that is wrong, ask the operator to retract it.",
                row,
                ReturnColumns.Reference,
                file.PortfolioOf(row)
            )
        );
    }
}

internal sealed class QuarterShouldBeComplete() : Rule<ReturnsFile>("incomplete-quarter", Severity.Warning)
{
    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        file is { AddsNewMonths: true, Keys.UnplacedRowCount: 0, LastMonth: { } last } && last != last.Quarter.LastMonth
            ? [Describe(last)]
            : [];

    private static RuleViolation Describe(Month last) =>
        new(
            $"The file stops at {last}, but {last.Quarter} runs to {last.Quarter.LastMonth}. Send the missing months.",
            Column: ReturnColumns.ValueDate
        );
}

internal sealed class TextShouldEndWithALineBreak() : Rule<SubmittedFile>("no-final-line-break", Severity.Warning)
{
    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(SubmittedFile file)
    {
        if (file.Table.EndsWithoutLineBreak && file.File.Checksum != Checksum.Matches)
        {
            yield return new RuleViolation(
                "The file ends without a line break, so it may have been cut short. "
                    + "Check its last row, or send a .sha256 checksum file with it.",
                file.Table.Rows - 1
            );
        }
    }
}
