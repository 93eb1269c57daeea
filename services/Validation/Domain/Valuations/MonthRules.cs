using Mpi.Performance;
using static Mpi.Validation.Domain.ValuationFile;

namespace Mpi.Validation.Domain;

// Rules about the returns that are calculated from a valuations file.

/// <summary>Reports one kind of <see cref="ReturnCalculationError"/>.</summary>
internal sealed class MonthMustHaveOneReturn(string errorCode) : Rule<ValuationFile>(errorCode, Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from result in file.Results
        from error in result.Errors
        where error.Rule == Code
        select new RuleViolation(
            error.Describe(),
            file.RowOf(error.Row) ?? result.Valuations.Rows.Max(file.RowOf),
            MarketValue
        );
}

/// <summary>A new mandate must have enough consecutive full months for its risk to be measured.</summary>
internal sealed class ValuedMandateMustHaveATrackRecord() : Rule<ValuationFile>("short-track-record", Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from results in file.Results.GroupBy(result => result.Valuations.Mandate)
        where file.Context.IsNew(results.Key)
        let months = results
            .Where(result => result.IsFullMonth || result.Errors.Count > 0)
            .Select(result => result.Valuations.Month)
            .ToHashSet()
        let unbroken = months.Count == 0 ? 0 : new TrackRecord(results.Key, 0, months).Unbroken
        where unbroken < TrackRecord.Required(file)
        select new RuleViolation(
            $"{results.Key} is a new mandate, so it needs {TrackRecord.Required(file)} consecutive full months "
                + $"up to its latest month. It has {unbroken}. Check its name, or send its earlier valuations."
                + TrackRecord.AdviceIfRenamed(file, results.Key),
            results.First().Valuations.Rows.Min(file.RowOf),
            ReturnColumns.Mandate,
            results.Key.Name
        );
}

internal sealed class CalculatedReturnShouldNotBeExtreme() : Rule<ValuationFile>("extreme-return", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from month in file
            .Results.Where(result => Math.Abs(result.Net ?? 0) > file.Methodology.ExtremeReturn)
            .GroupBy(result =>
                (
                    result.Valuations.Month,
                    IsFarBeyondLimit: Math.Abs(result.Net!.Value) > 2 * file.Methodology.ExtremeReturn
                )
            )
        let results = month.ToDictionary(result => result.Valuations.Rows.Max(file.RowOf)!.Value)
        from violation in Grouped(results.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(results[row].Valuations.Portfolio)} returned {Percent(results[row].Net!.Value)} in {month.Key.Month}. "
                + "Check for a missing Cash Flow, or one with the wrong sign.",
            row,
            MarketValue
        ))
        select violation;
}

/// <summary>Warns of a missing month-end valuation, which leaves two months without a return.</summary>
internal sealed class MonthEndShouldBeValued() : Rule<ValuationFile>("skipped-month", Severity.Warning)
{
    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var known = file.EarlierPortfolios.Select(portfolio => portfolio.Reference).ToHashSet(Names.Comparer);
        var gaps = (
            from portfolio in file.Results.GroupBy(result => result.Valuations.Portfolio, Names.Comparer)
            let months = portfolio.Select(result => result.Valuations).ToList()
            from pair in months.Prepend(null).Zip(months)
            where FollowsGap(portfolio.Key, pair.First, pair.Second)
            select (Row: pair.Second.Rows.Min(file.RowOf)!.Value, Month: pair.Second)
        ).ToDictionary();
        return Grouped(gaps.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(gaps[row].Portfolio)} has no valuation at the end of {gaps[row].Month - 1}, "
                + "so it has no return for that month or the next. Send the missing valuation.",
            row,
            Date
        ));

        bool FollowsGap(string portfolio, PortfolioMonth? previous, PortfolioMonth month)
        {
            if (month.OpeningValue is not null)
                return false;

            // A portfolio that is funded from empty needs no opening value.
            if (month.Rows[0].Flow > 0 && previous?.Rows[^1].Value is null or 0)
                return false;

            return previous is null
                ? known.Contains(portfolio) && file.Earlier(month.Rows[0]) is null
                : previous.Rows[^1].Value > 0;
        }
    }
}

/// <summary>Warns of portfolios whose valuations stop while they still hold money.</summary>
internal sealed class ValuedPortfolioShouldNotVanish() : Rule<ValuationFile>("vanished-portfolio", Severity.Warning)
{
    private const int MaxNamesListed = 10;

    // From version 1.1.0, ApprovalHolds blocks approval for a stopped portfolio in any file format, so the truncation
    // check is needed only under the rules of version 1.0.0.
    public override bool SuggestsTruncation(SubmittedFile file) => file.Rules.IsVersion1;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var due = file.Rules.IsVersion1 ? LastMonthEnd(file) : file.Stopped.FirstOrDefault()?.Due;
        if (due is null)
            return [];

        var stopped = file.Rules.IsVersion1
            ? Stopped(file, due.Value)
            : file.Stopped.ConvertAll(portfolio => portfolio.Reference);
        if (stopped.Count == 0)
            return [];

        var names =
            string.Join(", ", stopped.Take(MaxNamesListed).Select(SummarySeries.Label))
            + (stopped.Count > MaxNamesListed ? $" and {stopped.Count - MaxNamesListed:N0} more" : "");
        var remedy =
            "Send the missing valuations. If a portfolio has closed, "
            + "send its closing withdrawal with a value of 0, or declare it closed.";
        return
        [
            new RuleViolation(
                $"The valuations of {names} stop before the end of {due}. {remedy}",
                Column: ReturnColumns.Reference
            ),
        ];
    }

    /// <summary>The latest month for which the file has a month-end valuation.</summary>
    public static Month? LastMonthEnd(ValuationFile file) =>
        file
            .Days.SelectMany(day => day)
            .Where(row => row.Read.Value is not null && PortfolioMonth.ClosesMonth(row.Read.Date, file.Rules))
            .Max(row => (Month?)Month.Of(row.Read.Date));

    /// <summary>
    /// The open portfolios whose last valuation is before the end of the month. Only a quarter's first file is checked.
    /// </summary>
    public static List<string> Stopped(ValuationFile file, Month due)
    {
        if (file.Quarter <= file.History.LatestQuarter)
            return [];

        var closed = file.Context.Register.LastMonths();
        var open = file.Portfolios.Where(portfolio =>
            !(portfolio.LastMonth.Quarter < file.History.LatestQuarter) && !closed.ContainsKey(portfolio.Reference)
        );
        return
        [
            .. from quarter in open.GroupBy(known => known.LastMonth.Quarter).OrderBy(quarter => quarter.Key)
            let valuations = file.LastValuations(quarter.Key)
            from known in quarter
            where valuations.GetValueOrDefault(known.Reference) is { Value: > 0 } last && IsBeforeMonthEnd(last.Date)
            select known.Reference,
        ];

        bool IsBeforeMonthEnd(DateOnly day) =>
            Month.Of(day) < due || (Month.Of(day) == due && !PortfolioMonth.ClosesMonth(day, file.Rules));
    }
}

internal sealed class ValuedQuarterShouldBeComplete() : Rule<ValuationFile>("incomplete-quarter", Severity.Warning)
{
    public override bool SuggestsTruncation(SubmittedFile file) => true;

    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var due = file.Quarter.LastMonth;
        if (
            ValuedPortfolioShouldNotVanish.LastMonthEnd(file) != due
            && ValuedPortfolioShouldNotVanish.Stopped(file, due).Count > 0
        )
            yield return new RuleViolation(
                $"The file stops before the end of {due}, the last month of its quarter. Send the missing valuations.",
                Column: Date
            );
    }
}

internal sealed class PartMonthGivesNoMonthlyReturn() : Rule<ValuationFile>("part-month", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from result in file.Results
        where result is { IsFullMonth: false, Net: not null }
        select new RuleViolation(
            $"{SummarySeries.Label(result.Valuations.Portfolio)} returned {Percent(result.Net!.Value)} from "
                + $"{result.SubPeriods[0].From:d MMMM} to {result.SubPeriods[^1].To:d MMMM yyyy}. "
                + "That is not a full month, so it does not count as a monthly return.",
            result.Valuations.Rows.Max(file.RowOf),
            Date
        );
}
