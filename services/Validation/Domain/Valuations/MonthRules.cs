using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using static Mpi.Validation.Domain.ValuationFile;

namespace Mpi.Validation.Domain;

// Rules about the returns that a file of valuations would give.

/// <summary>Reports one kind of <see cref="ReturnCalculationError"/>.</summary>
internal sealed class MonthMustHaveOneReturn(string obstacle) : Rule<ValuationFile>(obstacle, Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from result in file.Results
        from found in result.Obstacles
        where found.Rule == Code
        select new RuleViolation(
            found.Describe(),
            file.RowOf(found.Row) ?? result.Of.Rows.Max(file.RowOf),
            MarketValue
        );
}

internal sealed class ValuedMandateMustHaveATrackRecord() : Rule<ValuationFile>("short-track-record", Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        file.Background.HistoryUnknown
            ? []
            : from results in file.Results.GroupBy(result => result.Of.Mandate)
            where !file.Background.Sources.Knows(results.Key)
            let months = results
                .Where(result => result.IsFull || result.Obstacles.Count > 0)
                .Select(result => result.Of.Month)
                .ToHashSet()
            let unbroken = months.Count == 0 ? 0 : new TrackRecord(results.Key, 0, months).Unbroken
            where unbroken < TrackRecord.Required(file)
            select new RuleViolation(
                $"{results.Key} is a new mandate, so it needs {TrackRecord.Required(file)} unbroken full months up to its last, and it has "
                    + $"{unbroken}. Check its name, or send its earlier valuations.",
                results.First().Of.Rows.Min(file.RowOf),
                AppendixA.Mandate,
                results.Key.Name
            );
}

internal sealed class CalculatedReturnShouldNotBeExtreme() : Rule<ValuationFile>("extreme-return", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from month in file
            .Results.Where(result => Math.Abs(result.Net ?? 0) > file.Methodology.ExtremeReturn)
            .GroupBy(result =>
                (result.Of.Month, Wild: Math.Abs(result.Net!.Value) > 2 * file.Methodology.ExtremeReturn)
            )
        let results = month.ToDictionary(result => result.Of.Rows.Max(file.RowOf)!.Value)
        from remark in Grouped(results.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(results[row].Of.Portfolio)} returned {Percent(results[row].Net!.Value)} in {month.Key.Month}. "
                + "Check for a missing Cash Flow, or one with the wrong sign.",
            row,
            MarketValue
        ))
        select remark;
}

internal sealed class MonthEndShouldBeValued() : Rule<ValuationFile>("skipped-month", Severity.Warning)
{
    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var known = file.EarlierPortfolios.Select(one => one.Reference).ToHashSet(Names.Comparer);
        var gaps = (
            from portfolio in file.Results.GroupBy(result => result.Of.Portfolio, Names.Comparer)
            let months = portfolio.Select(result => result.Of).ToList()
            from pair in months.Prepend(null).Zip(months)
            where
                pair.Second.OpeningValue is null
                && !(pair.Second.Rows[0].Flow > 0 && pair.First?.Rows[^1].Value is null or 0)
            where
                pair.First is null
                    ? known.Contains(portfolio.Key) && file.Earlier(pair.Second.Rows[0]) is null
                    : pair.First.Rows[^1].Value > 0
            select (Row: pair.Second.Rows.Min(file.RowOf)!.Value, Month: pair.Second)
        ).ToDictionary();
        return Grouped(gaps.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(gaps[row].Portfolio)} has no valuation at the end of {gaps[row].Month - 1}, "
                + "so it has no return for that month or the next. Send it.",
            row,
            Date
        ));
    }
}

internal sealed class ValuedPortfolioShouldNotVanish() : Rule<ValuationFile>("vanished-portfolio", Severity.Warning)
{
    private const int MostNamed = 10;

    // Since version 1.1.0 a stopped portfolio holds up approval by itself, in any format, until it is explained.
    public override bool SuggestsCutIn(SentFile file) => file.Rules.IsVersion1;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var due = file.Rules.IsVersion1 ? LastMonthEnd(file) : file.Stopped.FirstOrDefault()?.Due;
        var gone =
            due is null ? []
            : file.Rules.IsVersion1 ? Stopped(file, due.Value)
            : file.Stopped.ConvertAll(one => one.Reference);
        if (gone.Count == 0)
            return [];

        var names =
            string.Join(", ", gone.Take(MostNamed).Select(SummarySeries.Label))
            + (gone.Count > MostNamed ? $" and {gone.Count - MostNamed:N0} more" : "");
        var remedy = "Send the rest, or the closing withdrawal with a value of 0, or declare them closed.";
        return
        [
            new RuleViolation(
                $"The valuations of {names} stop before the end of {due}. {remedy}",
                Column: AppendixA.Reference
            ),
        ];
    }

    /// <summary>The latest month at whose end the file values anything.</summary>
    public static Month? LastMonthEnd(ValuationFile file) =>
        file
            .Days.SelectMany(day => day)
            .Where(row => row.Read.Value is not null && PortfolioMonth.ClosesMonth(row.Read.Date, file.Rules))
            .Max(row => (Month?)Month.Of(row.Read.Date));

    /// <summary>The open portfolios that have no valuation as late as the month's end. Only a quarter's first file is asked.</summary>
    public static List<string> Stopped(ValuationFile file, Month due)
    {
        if (file.Quarter <= file.History.LatestQuarter)
            return [];

        var closed = file.Background.Register.LastMonths();
        var open = file.Roster.Where(one =>
            !(one.LastMonth.Quarter < file.History.LatestQuarter) && !closed.ContainsKey(one.Reference)
        );
        return
        [
            .. from quarter in open.GroupBy(known => known.LastMonth.Quarter).OrderBy(quarter => quarter.Key)
            let valuations = file.LastValuations(quarter.Key)
            from known in quarter
            where valuations.GetValueOrDefault(known.Reference) is { Value: > 0 } last && IsShort(last.Date)
            select known.Reference,
        ];

        bool IsShort(DateOnly day) =>
            Month.Of(day) < due || (Month.Of(day) == due && !PortfolioMonth.ClosesMonth(day, file.Rules));
    }
}

internal sealed class ValuedQuarterShouldBeComplete() : Rule<ValuationFile>("incomplete-quarter", Severity.Warning)
{
    public override bool SuggestsCutIn(SentFile file) => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var due = file.Quarter.LastMonth;
        if (
            ValuedPortfolioShouldNotVanish.LastMonthEnd(file) != due
            && ValuedPortfolioShouldNotVanish.Stopped(file, due).Count > 0
        )
            yield return new RuleViolation(
                $"The file stops before the end of {due}, its quarter's last month. Send the rest.",
                Column: Date
            );
    }
}

internal sealed class PartMonthGivesNoMonthlyReturn() : Rule<ValuationFile>("part-month", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from result in file.Results
        where result is { IsFull: false, Net: not null }
        select new RuleViolation(
            $"{SummarySeries.Label(result.Of.Portfolio)} returned {Percent(result.Net!.Value)} from {result.SubPeriods[0].From:d MMMM} to "
                + $"{result.SubPeriods[^1].To:d MMMM yyyy}. That is not a full month, so it is no monthly return.",
            result.Of.Rows.Max(file.RowOf),
            Date
        );
}
