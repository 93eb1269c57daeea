using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using static Mpi.Validation.Domain.ValuationFile;

namespace Mpi.Validation.Domain;

// Rules about the rows of a file of valuations.

internal sealed class ValuationsMustBeSound() : Rule<ValuationFile>("unsound-valuation", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) => Faults(file);

    public static IEnumerable<RuleViolation> Faults(ValuationFile file) =>
        file.AllRows.SelectMany(row => Faults(file, row));

    private static IEnumerable<RuleViolation> Faults(ValuationFile file, int row)
    {
        foreach (var column in AmountColumns)
        {
            if (file.IsPercent(column, row) || Math.Abs(file.Number(column, row) ?? 0) > Amounts.Largest)
                yield return new RuleViolation(
                    $"{column.Name} is not an amount of money. Write the amount, with no % sign.",
                    row,
                    column
                );
        }

        var accrued =
            file.Number(AccruedIncome, row) is not (null or 0) || file.Number(ReclaimableTax, row) is not (null or 0);
        if (file.FullValue(row) is < 0 and var value)
            yield return new RuleViolation(
                "A portfolio cannot be worth less than nothing. Check the sign.",
                row,
                MarketValue,
                $"{value}"
            );
        if (accrued && file.Table.Numbers(MarketValue)?.IsBlank(row) != false)
            yield return new RuleViolation(
                "Accrued income and tax are part of a valuation. Give the Market Value with them.",
                row,
                MarketValue
            );
        if (file.Amount(AccruedFees, row) is { } owed and not 0 && !(owed > 0 && owed <= file.FullValue(row)))
            yield return new RuleViolation(
                "Write the fees owed as a positive amount, beside a Market Value that covers them.",
                row,
                AccruedFees
            );
        if (Truth(file.Name(Estimated, row)) is null)
            yield return new RuleViolation(
                "Write yes or no, or leave it blank.",
                row,
                Estimated,
                file.Name(Estimated, row)
            );
        if (file.Number(Level, row) is not (null or 1 or 2 or 3 or 4 or 5))
            yield return new RuleViolation(
                "Write 1 (quoted prices) to 5 (unobservable inputs), or leave it blank.",
                row,
                Level,
                $"{file.Number(Level, row)}"
            );
    }
}

internal sealed class DaysMustNotConflict() : Rule<ValuationFile>("conflicting-rows", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Conflicts(file)
            .Concat(Grouped(file.Repeats.Ambiguous, row => new RuleViolation(RepeatedBlocks.Ambiguous, row)));

    private static IEnumerable<RuleViolation> Conflicts(ValuationFile file) =>
        from day in file.Days
        from later in day.Skip(1)
        let moved = later.Read.Mandate != day[0].Read.Mandate
        let first = moved ? day[0] : day.Find(row => row.Read.Value is not null)
        where
            moved
            || (
                later.Read.Value is not null
                && (later.Read.Value, later.Read.Estimated) != (first.Read.Value, first.Read.Estimated)
            )
            || (
                later.Read.AccruedFees is { } owed
                && day.Exists(row => row.Row < later.Row && row.Read.AccruedFees is { } other && other != owed)
            )
        select new RuleViolation(
            $"{later.Read.Date:d MMMM yyyy} of {SummarySeries.Label(later.Read.Portfolio)} has another {(moved ? "mandate" : "value")} at "
                + $"{LineOf(file, first.Row)}. Give the value once, after all the day's flows.",
            later.Row,
            moved ? AppendixA.Mandate : MarketValue
        );
}

internal sealed class DayShouldNotRepeat() : Rule<ValuationFile>("repeated-row", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Grouped(file.Repeats.Copies.Order(), row => new RuleViolation(
            "The row repeats an earlier one, and is counted once. If it is a second flow, send the two as one sum.",
            row
        ));
}

internal sealed class KnownValueShouldNotChange() : Rule<ValuationFile>("correction", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var changes = Changes(file)
            .Where(day => !day.Known.Estimated || day.Known.Flow != day.Now.Flow)
            .ToDictionary(day => day.Row);
        return Grouped(changes.Keys, row => new RuleViolation(
            $"{changes[row].Known.Date:d MMMM yyyy} of {SummarySeries.Label(changes[row].Known.Portfolio)} changes from "
                + $"{Words(changes[row].Known)} to {Words(changes[row].Now)}. It is taken as a correction.",
            row,
            MarketValue
        ));
    }

    public static IEnumerable<(int Row, ValuationRow Known, ValuationRow Now)> Changes(ValuationFile file) =>
        from day in file.Days
        let known = file.Earlier(day[0].Read)
        let now = known?.CorrectedBy(file.Combine(day))
        where now is not null && now != known
        select (day[0].Row, known, now);

    private static string Words(ValuationRow day) =>
        $"a value of {day.Value?.ToString("N2") ?? "none"}, a flow of {day.Flow ?? 0:N2} and fees of {day.Fees ?? 0:N2}"
        + (day.AccruedFees is { } owed ? $", with {owed:N2} owed" : "");
}

internal sealed class ValueShouldBeFinal() : Rule<ValuationFile>("estimated-value", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Grouped(
            file.Days.SelectMany(day => day)
                .Where(row => row.Read is { Estimated: true, Value: not null })
                .Select(row => row.Row),
            row => new RuleViolation(
                "The value is an estimate. It is used; send the final one when you have it.",
                row,
                Estimated
            )
        );
}

/// <summary>GIPS 32.A.15 asks for the difference to be assessed.</summary>
internal sealed class FinalValueReplacesItsEstimate() : Rule<ValuationFile>("final-value", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from day in KnownValueShouldNotChange.Changes(file)
        where day.Known.Estimated
        select new RuleViolation(
            $"The {(day.Now.Estimated ? "new estimate" : "final value")} of {day.Now.Value:N2} replaces the estimate of "
                + $"{day.Known.Value:N2}, as a correction.",
            day.Row,
            MarketValue
        );
}

internal sealed class OneSourceFeedsAMandate() : Rule<SentFile>("other-source", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        from mandate in file switch
        {
            Submission reported => reported.Placement.Mandates,
            ValuationFile valued => valued.Days.Select(day => day[0].Read.Mandate).Distinct(),
            _ => [],
        }
        let sources = file.Background.Sources
        where sources.Knows(mandate) && sources.Feeding(mandate, file.Quarter, file.Background.Register) != file.Source
        select new RuleViolation(
            $"{mandate} is fed by {(file.Source == Source.Reported ? "valuations" : "reported returns")}, so these rows are kept and enter "
                + "no index. The operator can change its source.",
            Column: AppendixA.Mandate,
            Value: mandate.Name
        );
}
