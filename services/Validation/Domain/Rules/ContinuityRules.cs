using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Warnings about what a file lacks. A row that cannot be placed may be the missing one, so they wait until all rows can.

internal sealed class PortfolioShouldNotSkipAMonth() : Rule<Submission>("skipped-month", Severity.Warning)
{
    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        file.Placement.Unplaced > 0
            ? []
            : file
                .Series.Where(series => !FollowsOn(file, series))
                .SelectMany(series => AfterGaps(file, series))
                .GroupBy(file.MonthOf)
                .SelectMany(rows =>
                    Grouped(rows, row => new RuleViolation(
                        $"{file.Label(row)} has no return for {rows.Key - 1}, the month before this. Send it.",
                        row,
                        AppendixA.ValueDate
                    ))
                );

    private static bool FollowsOn(Submission file, PortfolioRows series) =>
        file.MonthOf(series.Rows[0]) is var first
        && file.MonthOf(series.LastRow) - first < series.Rows.Count
        && !(series.Known?.LastMonth < first - 1);

    private static IEnumerable<int> AfterGaps(Submission file, PortfolioRows series)
    {
        var (rows, knownUpTo) = (series.Rows, series.Known?.LastMonth);
        for (var index = 0; index < rows.Count; index++)
        {
            var before = file.MonthOf(rows[index]) - 1;
            var follows = index > 0 ? file.MonthOf(rows[index - 1]) != before : knownUpTo < before;
            if (follows && file.EarlierReturn(series, before) is null && file.Earlier(rows[index]) is null)
                yield return rows[index];
        }
    }
}

internal sealed class PortfolioShouldNotVanish() : Rule<Submission>("vanished-portfolio", Severity.Warning)
{
    private const int MostNamed = 10;

    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        if (!file.Advances || file.Placement.Unplaced > 0)
            return [];

        var closed = file.Background.Register.LastMonths();
        return from portfolio in Live(file)
            where
                portfolio.Last < file.LastMonth
                && !(closed.TryGetValue(portfolio.Reference, out var month) && month <= portfolio.Last)
            orderby portfolio.Last, portfolio.Reference
            group portfolio by (portfolio.Mandate, portfolio.Last) into gone
            let names = string.Join(
                ", ",
                gone.Take(MostNamed).Select(portfolio => SummarySeries.Label(portfolio.Reference))
            )
            select new RuleViolation(
                $"{gone.Key.Mandate} has nothing after {gone.Key.Last} for {names}"
                    + (gone.Count() > MostNamed ? $" and {gone.Count() - MostNamed:N0} more. " : ". ")
                    + "Send the missing months, or tell the operator which portfolios have closed.",
                gone.Min(portfolio => portfolio.Row),
                AppendixA.Reference
            );
    }

    /// <summary>The portfolios that were reported up to the last file's end, and those for which this file has new months.</summary>
    public static IEnumerable<LivePortfolio> Live(Submission file)
    {
        var extended = file.Series.FindAll(series => !(series.Known?.LastMonth >= file.MonthOf(series.LastRow)));
        foreach (var series in extended)
            yield return new(
                series.Portfolio,
                file.MandateOf(series.LastRow),
                file.MonthOf(series.LastRow),
                series.LastRow
            );

        var (names, hint) = (extended.ConvertAll(series => series.Portfolio).ToArray(), 0);
        foreach (var known in file.Known.All)
        {
            if (known.LastMonth == file.KnownUpTo && !SortedNames.Find(names, known.Reference, ref hint))
                yield return new(known.Reference, file.History.TakeOns[known.Mandate].Mandate, known.LastMonth, null);
        }
    }

    /// <param name="Row">Its last row, if this file has a new month for it.</param>
    internal sealed record LivePortfolio(string Reference, MandateKey Mandate, Month Last, int? Row);
}

internal sealed class ClosedPortfolioShouldStop() : Rule<Submission>("reported-after-closure", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var closed = file.Background.Register.LastMonths();
        return Grouped(
            from series in file.Series
            where closed.TryGetValue(series.Portfolio, out var month) && file.MonthOf(series.LastRow) > month
            select series.LastRow,
            row => new RuleViolation(
                $"{file.Label(row)} was declared closed after {closed[file.PortfolioOf(row)]}, but has a return for {file.MonthOf(row)}. "
                    + "It is counted. If that is wrong, ask the operator to retract it.",
                row,
                AppendixA.Reference,
                file.PortfolioOf(row)
            )
        );
    }
}

internal sealed class QuarterShouldBeComplete() : Rule<Submission>("incomplete-quarter", Severity.Warning)
{
    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        file is { Advances: true, Placement.Unplaced: 0, LastMonth: { } last } && last != last.Quarter.LastMonth
            ?
            [
                new RuleViolation(
                    $"The file stops at {last}, and {last.Quarter} runs to {last.Quarter.LastMonth}. Send the rest.",
                    Column: AppendixA.ValueDate
                ),
            ]
            : [];
}

internal sealed class TextShouldEndWithALineBreak() : Rule<SentFile>("no-final-line-break", Severity.Warning)
{
    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        file.Table.EndsWithoutLineBreak && file.File.Checksum != Checksum.Matches
            ?
            [
                new RuleViolation(
                    "The file ends without a line break, so it may have been cut short. Check its last row, or send a .sha256 file with it.",
                    file.Table.Rows - 1
                ),
            ]
            : [];
}
