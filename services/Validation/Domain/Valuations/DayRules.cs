using Mpi.History;
using Mpi.Performance;
using static Mpi.Validation.Domain.ValuationFile;

namespace Mpi.Validation.Domain;

// Rules about the individual rows of a valuations file.

/// <summary>Checks that each cell of a row holds a possible value.</summary>
internal sealed class ValuationsMustBeSound() : Rule<ValuationFile>("unsound-valuation", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) => Violations(file);

    public static IEnumerable<RuleViolation> Violations(ValuationFile file) =>
        file.AllRows.SelectMany(row => Violations(file, row));

    private static IEnumerable<RuleViolation> Violations(ValuationFile file, int row)
    {
        foreach (var column in AmountColumns)
        {
            if (file.IsPercent(column, row) || Math.Abs(file.Number(column, row) ?? 0) > Amounts.MaxAmount)
                yield return new RuleViolation(
                    $"{column.Name} is not an amount of money. Write the amount, with no % sign.",
                    row,
                    column
                );
        }

        var hasAccruals =
            file.Number(AccruedIncome, row) is not (null or 0) || file.Number(ReclaimableTax, row) is not (null or 0);
        var value = file.FullValue(row);
        if (value < 0)
            yield return new RuleViolation(
                "A portfolio's value cannot be negative. Check the sign.",
                row,
                MarketValue,
                $"{value}"
            );
        if (hasAccruals && file.Table.Numbers(MarketValue)?.IsBlank(row) != false)
            yield return new RuleViolation(
                "This row has accrued income or reclaimable tax, but no Market Value. "
                    + "Give the Market Value on the same row.",
                row,
                MarketValue
            );
        if (file.Amount(AccruedFees, row) is { } owed and not 0 && !(owed > 0 && owed <= file.FullValue(row)))
            yield return new RuleViolation(
                "Accrued Fees cannot be negative or exceed the portfolio's value. "
                    + "Write the fees owed as a positive amount, on a row with a Market Value that covers them.",
                row,
                AccruedFees
            );
        if (ParseEstimated(file.Name(Estimated, row)) is null)
            yield return new RuleViolation(
                "The value in Estimated is not recognised. Write yes or no, or leave it blank.",
                row,
                Estimated,
                file.Name(Estimated, row)
            );
        if (file.Number(Level, row) is not (null or 1 or 2 or 3 or 4 or 5))
            yield return new RuleViolation(
                "The Fair Value Level is not recognised. "
                    + "Write a number from 1 (quoted prices) to 5 (unobservable inputs), or leave it blank.",
                row,
                Level,
                $"{file.Number(Level, row)}"
            );
    }
}

/// <summary>Rows for the same portfolio and day must agree on the mandate, the value and the accrued fees.</summary>
internal sealed class DaysMustNotConflict() : Rule<ValuationFile>("conflicting-rows", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Conflicts(file)
            .Concat(Grouped(file.Repeats.Ambiguous, row => new RuleViolation(RepeatedBlocks.AmbiguousMessage, row)));

    private static IEnumerable<RuleViolation> Conflicts(ValuationFile file) =>
        from day in file.Days
        from later in day.Skip(1)
        let mandateDiffers = later.Read.Mandate != day[0].Read.Mandate
        let first = mandateDiffers ? day[0] : day.Find(row => row.Read.Value is not null)
        where mandateDiffers || ValueDiffers(later.Read, first.Read) || AccruedFeesDiffer(day, later.Row, later.Read)
        select new RuleViolation(
            $"{SummarySeries.Label(later.Read.Portfolio)} has another {(mandateDiffers ? "mandate" : "value")} "
                + $"for {later.Read.Date:d MMMM yyyy} at {LineOf(file, first.Row)}. "
                + "Give each day's value once, after all the day's flows.",
            later.Row,
            mandateDiffers ? ReturnColumns.Mandate : MarketValue
        );

    private static bool ValueDiffers(ValuationRow later, ValuationRow first) =>
        later.Value is not null && (later.Value, later.Estimated) != (first.Value, first.Estimated);

    private static bool AccruedFeesDiffer(List<(int Row, ValuationRow Read)> day, int laterRow, ValuationRow later) =>
        later.AccruedFees is { } owed
        && day.Exists(row => row.Row < laterRow && row.Read.AccruedFees is { } other && other != owed);
}

internal sealed class DayShouldNotRepeat() : Rule<ValuationFile>("repeated-row", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        Grouped(file.Repeats.Copies.Order(), row => new RuleViolation(
            "The row repeats an earlier one, and is counted once. "
                + "If it is a second flow, add the two together and send them as one sum.",
            row
        ));
}

/// <summary>
/// Warns when a day from an earlier file changes. Replacing an estimate is expected, so that draws a warning only if
/// the cash flow changes too.
/// </summary>
internal sealed class KnownValueShouldNotChange() : Rule<ValuationFile>("correction", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file)
    {
        var changes = Changes(file)
            .Where(day => !day.Known.Estimated || day.Known.Flow != day.Corrected.Flow)
            .ToDictionary(day => day.Row);
        return Grouped(changes.Keys, row => new RuleViolation(
            $"The {changes[row].Known.Date:d MMMM yyyy} row of "
                + $"{SummarySeries.Label(changes[row].Known.Portfolio)} changes from {Describe(changes[row].Known)} "
                + $"to {Describe(changes[row].Corrected)}. This is treated as a correction.",
            row,
            MarketValue
        ));
    }

    public static IEnumerable<(int Row, ValuationRow Known, ValuationRow Corrected)> Changes(ValuationFile file) =>
        from day in file.Days
        let known = file.Earlier(day[0].Read)
        let corrected = known?.CorrectedBy(file.Combine(day))
        where corrected is not null && corrected != known
        select (day[0].Row, known, corrected);

    private static string Describe(ValuationRow day) =>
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
                "The value is an estimate. It is used for now. Send the final value when you have it.",
                row,
                Estimated
            )
        );
}

/// <summary>
/// Notes that an estimated value was replaced. GIPS 2020 provision 32.A.15 requires the difference to be assessed.
/// </summary>
internal sealed class FinalValueReplacesItsEstimate() : Rule<ValuationFile>("final-value", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(ValuationFile file) =>
        from day in KnownValueShouldNotChange.Changes(file)
        where day.Known.Estimated
        select new RuleViolation(
            $"The {(day.Corrected.Estimated ? "new estimate" : "final value")} of {day.Corrected.Value:N2} replaces the estimate of "
                + $"{day.Known.Value:N2}, as a correction.",
            day.Row,
            MarketValue
        );
}

/// <summary>Notes that a mandate takes its returns from another kind of file, so these rows enter no index.</summary>
internal sealed class OneSourceFeedsAMandate() : Rule<SubmittedFile>("other-source", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        from mandate in file switch
        {
            ReturnsFile reported => reported.Keys.Mandates,
            ValuationFile valued => valued.Days.Select(day => day[0].Read.Mandate).Distinct(),
            _ => [],
        }
        let sources = file.Context.Sources
        where
            sources.HasTakenOn(mandate)
            && sources.SourceFor(mandate, file.Quarter, file.Context.Register) != file.Source
        select new RuleViolation(
            $"The source of returns for {mandate} is "
                + $"{(file.Source == Source.Reported ? "valuations" : "reported returns")}, "
                + "so these rows are kept but are not included in any index. The operator can change the source.",
            Column: ReturnColumns.Mandate,
            Value: mandate.Name
        );
}
