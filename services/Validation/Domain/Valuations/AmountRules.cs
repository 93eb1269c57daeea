using Mpi.History;
using Mpi.Performance;
using static Mpi.Validation.Domain.ValuationFile;

namespace Mpi.Validation.Domain;

// Notes and warnings about how the amounts in a valuations file are interpreted.

/// <summary>Warns that identical rows were counted as separate payments.</summary>
internal sealed class EqualAmountsAreAdded() : Rule<ValuationFile>(RepeatedBlocks.EqualAmountsRule, Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Grouped(file.Repeats.EqualPayments, row => new RuleViolation(RepeatedBlocks.AddedMessage, row));
}

internal sealed class PenceAreConverted() : Rule<ValuationFile>("amounts-in-pence", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var rows = file.AllRows.Where(file.IsInPence).ToList();
        if (rows.Count > 0)
        {
            var message =
                "GBp and GBX are pence, so amounts in those currencies are divided by 100. "
                + $"Rows affected: {rows.Count:N0}.";
            yield return new RuleViolation(message, rows[0], ReturnColumns.Currency);
        }
    }
}

/// <summary>Warns of a cash flow before a portfolio's first valuation.</summary>
internal sealed class FlowShouldFollowAValuation() : Rule<ValuationFile>("flow-before-valuation", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        // Loading the full history is slow. Do it only if some portfolio's rows in this file start with a flow and no
        // earlier file has a month before it.
        var lastMonths = file.EarlierPortfolios.ToDictionary(
            known => known.Reference,
            known => known.LastMonth,
            Names.Comparer
        );
        var needsHistory = file
            .Days.Select(file.Combine)
            .GroupBy(day => day.Portfolio, Names.Comparer)
            .Any(days =>
                new PortfolioValuations([.. days]).FlowBeforeFirstValuation is { } flow
                && !(lastMonths.TryGetValue(days.Key, out var last) && last < Month.Of(flow.Date))
            );
        var flows = (needsHistory ? file.PortfolioHistories : [])
            .Select(history => history.FlowBeforeFirstValuation)
            .OfType<ValuationRow>()
            .Where(flow => file.RowOf(flow) is not null)
            .ToDictionary(flow => file.RowOf(flow)!.Value);
        return Grouped(flows.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(flows[row].Portfolio)} has a flow on {flows[row].Date:d MMMM yyyy}, "
                + "before its first valuation. Its value before that is unknown, "
                + "so its returns start after that valuation. Give the Market Value on the day of the flow.",
            row,
            MarketValue
        ));
    }
}

/// <summary>
/// Warns when negative fees exceed the fees paid so far. An accounting ledger may write every fee as a negative debit,
/// which would be read as a refund.
/// </summary>
internal sealed class NegativeFeesShouldBeClawbacks() : Rule<ValuationFile>("fees-as-debits", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        if (!file.Days.SelectMany(day => day).Any(row => row.Read.Fees < 0 || row.Read.BundledFees < 0))
            return [];

        var excesses = file
            .PortfolioHistories.Select(history => FirstExcess(file, history))
            .OfType<ValuationRow>()
            .ToDictionary(day => file.RowOf(day)!.Value);
        return Grouped(excesses.Keys, row => new RuleViolation(
            $"The negative fees of {SummarySeries.Label(excesses[row].Portfolio)} exceed all the fees that it "
                + "has paid, so they are probably payments written as debits. They are read as clawbacks (refunds), "
                + "which lowers the gross return. Write fees that were paid as positive amounts.",
            row,
            excesses[row].Fees < 0 ? Fees : BundledFees
        ));
    }

    private static ValuationRow? FirstExcess(ValuationFile file, PortfolioValuations history)
    {
        var paid = 0.0;
        foreach (var day in history.Rows)
        {
            paid = Amounts.Sum([paid, day.Fees ?? 0, day.BundledFees ?? 0]);
            if (paid < 0 && (day.Fees < 0 || day.BundledFees < 0) && file.RowOf(day) is not null)
                return day;
        }

        return null;
    }
}

/// <summary>Warns when accrued fees are left blank although fees were owed before and none have been paid.</summary>
internal sealed class AccruedFeesShouldContinue() : Rule<ValuationFile>("accrued-fees-missing", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Grouped(
            from result in file.Results
            from period in result.SubPeriods
            where period is { OpeningAccruedFees: > 0, Closing: > 0 } && period.Flows.All(flow => flow.Fees == 0)
            where result.Valuations.Rows.Any(row => row.Date == period.To && row.AccruedFees is null)
            select file.RowOf(result.Valuations.Rows.First(row => row.Date == period.To))
                ?? result.Valuations.Rows.Max(file.RowOf)!.Value,
            row => new RuleViolation(
                "Accrued Fees is blank, but fees were owed at the previous valuation and none have been paid "
                    + "since. The blank is read as nothing owed, which raises the net return. "
                    + "Enter the amount owed, or 0.",
                row,
                AccruedFees
            )
        );
}

/// <summary>Reports each distinct reason that <see cref="FeeExemptions"/> gives for the file's portfolios.</summary>
internal sealed class FeeScheduleHasExemptions() : Rule<ValuationFile>(FeeExemptions.Rule, Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var exempt = file
            .Results.Select(result =>
                (
                    result.Valuations,
                    Reason: file.Exemptions.ReasonFor(result.Valuations.Portfolio, file.PolicyOf(result.Valuations))
                )
            )
            .Where(month => month.Reason is not null)
            .DistinctBy(month => month.Reason)
            .ToDictionary(month => month.Valuations.Rows.Max(file.RowOf)!.Value, month => month.Reason!);
        return Grouped(exempt.Keys, row => new RuleViolation(exempt[row], row));
    }
}

/// <summary>Notes that a month was closed one weekday early, on the assumption of a holiday.</summary>
internal sealed class MonthMayCloseEarly() : Rule<ValuationFile>(ModelFindings.EarlyClose, Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var early = file
            .Results.Select(result => result.Valuations.Rows[^1])
            .Where(closing => BusinessDays.Standard.ClosesMonthEarly(closing.Date) && file.RowOf(closing) is not null)
            .ToDictionary(closing => file.RowOf(closing)!.Value);
        return Grouped(early.Keys, row => new RuleViolation(
            $"The last valuation of {SummarySeries.Label(early[row].Portfolio)} in {Month.Of(early[row].Date)} "
                + $"is dated {early[row].Date:d MMMM}. "
                + "The next weekday is assumed to be a holiday, so this valuation closes the month.",
            row,
            Date
        ));
    }
}

/// <summary>Notes that a flow uses a valuation from one weekday earlier, on the assumption of a holiday.</summary>
internal sealed class FlowMayBeValuedEarly() : Rule<ValuationFile>("early-valuation", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var early = file
            .Results.SelectMany(result => result.EarlyValuations)
            .Where(flow => file.RowOf(flow.Flow) is not null)
            .ToDictionary(flow => file.RowOf(flow.Flow)!.Value);
        return Grouped(early.Keys, row => new RuleViolation(
            $"The flow on {early[row].Flow.Date:d MMMM yyyy} is measured from the valuation of "
                + $"{early[row].Valued:d MMMM}. The weekday between them is assumed to be a holiday.",
            row,
            Date
        ));
    }
}

/// <summary>
/// Notes that a new portfolio's rows start with a blank month end, so that its returns start later than its rows.
/// <see cref="MonthEndShouldBeValued"/> reports a blank month end later in the history.
/// </summary>
internal sealed class FirstValueMayBeBlank() : Rule<ValuationFile>("blank-first-value", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var knownPortfolios = file.EarlierPortfolios.Select(known => known.Reference).ToHashSet(Names.Comparer);
        var newPortfolios = file
            .Days.SelectMany(day => day)
            .Where(row => !knownPortfolios.Contains(row.Read.Portfolio))
            .GroupBy(row => row.Read.Portfolio, Names.Comparer);

        var lastBlankRows = new Dictionary<int, ValuationRow>();
        foreach (var rows in newPortfolios)
        {
            var firstAmount = rows.Where(row => HasAmount(row.Read)).Min(row => (DateOnly?)row.Read.Date);
            var blankMonthEnds = rows.Where(row => firstAmount is null || row.Read.Date < firstAmount)
                .Where(row => PortfolioMonth.ClosesMonth(row.Read.Date, file.Rules))
                .ToList();
            if (blankMonthEnds.Count == 0)
                continue;

            var last = blankMonthEnds.MaxBy(row => row.Read.Date);
            lastBlankRows[last.Row] = last.Read;
        }

        return Grouped(lastBlankRows.Keys, row => new RuleViolation(
            $"{SummarySeries.Label(lastBlankRows[row].Portfolio)} has no value up to "
                + $"{lastBlankRows[row].Date:d MMMM yyyy}, so it is assumed to start after that day. "
                + "If it already held money, send its Market Value.",
            row,
            MarketValue
        ));
    }

    private static bool HasAmount(ValuationRow row) => row.Value is not null || row.Flow is not (null or 0);
}
