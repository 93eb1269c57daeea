using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Validation.Domain;

// Rules that detect numbers of the wrong kind for their column, such as prices sent as returns.

/// <summary>
/// An amount's currency symbol must agree with the row's currency, and a return must have no currency symbol.
/// </summary>
internal sealed class AmountsMustBeInTheRowsCurrency() : Rule<SubmittedFile>(ShownCurrency.Rule, Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file) =>
        file switch
        {
            ValuationFile => ValuationFile.AmountColumns.SelectMany(column => CurrencyMismatches(file, column)),
            HoldingsFile => CurrencyMismatches(file, HoldingsFile.WeightColumn),
            _ => new[] { ReturnColumns.Returns, LiabilityFile.Liability, LiabilityFile.Cash }.SelectMany(column =>
                ReturnsWithCurrency(file, column)
            ),
        };

    private static IEnumerable<RuleViolation> CurrencyMismatches(SubmittedFile file, Column column)
    {
        if (file.Table.Numbers(column) is not { HasCurrencies: true } amounts)
            return [];

        var mismatchedRows = file.AllRows.Where(row =>
            amounts[row] != 0
            && amounts.CurrencyOf(row) is { } shown
            && CurrencyOf(row) is { } code
            && !ShownCurrency.Matches(shown, code)
        );
        return Grouped(mismatchedRows, row => new RuleViolation(
            $"The amount is marked as {amounts.CurrencyOf(row)}, but the row's currency is {CurrencyOf(row)}. "
                + "Convert the amount, or correct its currency sign or the Currency column.",
            row,
            column
        ));

        string? CurrencyOf(int row) =>
            file.IsInPence(row) ? ShownCurrency.Pence : file.Name(ReturnColumns.Currency, row)?.ToUpperInvariant();
    }

    private static IEnumerable<RuleViolation> ReturnsWithCurrency(SubmittedFile file, Column column)
    {
        if (file.Table.Numbers(column) is not { HasCurrencies: true } returns)
            return [];

        var rows = file.AllRows.Where(row => returns.CurrencyOf(row) is not null && !returns.IsPercent(row));
        return Grouped(rows, row => new RuleViolation(
            "The cell shows a currency, so it is an amount of money. Give the month's return instead.",
            row,
            column
        ));
    }
}

/// <summary>
/// Rejects a series that looks like prices. Read as a percentage, a price of 104 is a return of 104%.
/// </summary>
internal sealed class ReturnsMustNotBePrices() : Rule<ReturnsFile>("looks-like-prices", Severity.Error)
{
    private const int MinMonths = 3;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(
            file.Context.ConfirmedUnit is null
                ? file.Series.Where(series => ArePrices(file, series)).Select(series => series.Rows[0])
                : [],
            row => new RuleViolation(
                $"Every return of {file.Label(row)} is above {Percent(file.Methodology.ExtremeReturn)}, "
                    + "so these look like prices or values. Give monthly returns instead. "
                    + "If these are returns, write a % sign after each.",
                row,
                ReturnColumns.Returns
            )
        );

    public static bool ArePrices(ReturnsFile file, PortfolioRows series) =>
        series.Rows.Count >= MinMonths && AreBareAndAbove(file, series, file.Methodology.ExtremeReturn);

    /// <summary>Whether every return of the portfolio is above the limit and has no percent sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreBareAndAbove(ReturnsFile file, PortfolioRows series, double limit)
    {
        foreach (var row in series.Rows.AsSpan())
        {
            if (!(file.Return(row) > limit) || file.IsPercent(ReturnColumns.Returns, row))
                return false;
        }

        return true;
    }
}

/// <summary>
/// Warns of a long series that may be unit prices. A price of 1.04 is plausible as a return of 1.04%, but real returns
/// are sometimes negative and prices never are.
/// </summary>
internal sealed class ReturnsShouldNotLookLikePrices() : Rule<ReturnsFile>("may-be-prices", Severity.Warning)
{
    private const int MinMonths = 24;
    private const double MinUnitPrice = 0.005;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        Grouped(
            from series in file.Series
            where file.DetectedUnit.Unit == ReturnUnit.Percent && series.Rows.Count >= MinMonths
            where
                ReturnsMustNotBePrices.AreBareAndAbove(file, series, MinUnitPrice)
                && !ReturnsMustNotBePrices.ArePrices(file, series)
            select series.Rows[0],
            row => new RuleViolation(
                $"Every monthly figure for {file.Label(row)} is above 0.5, so they may be unit prices. "
                    + "Check that these are returns.",
                row,
                ReturnColumns.Returns
            )
        );
}

/// <summary>Warns of returns that look cumulative rather than monthly.</summary>
internal sealed class ReturnsShouldNotBeRunningTotals() : Rule<ReturnsFile>("running-total", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var patternByRow = new Dictionary<int, string>();
        (Month, double)[] values = [];
        foreach (var series in file.Series.Where(series => series.Rows.Count >= RunningTotal.MinMonths))
        {
            if (values.Length < series.Rows.Count)
                values = new (Month, double)[series.Rows.Count];
            if (Recognise(file, series.Rows, values) is { } pattern)
                patternByRow[series.Rows[0]] = pattern;
        }

        return Grouped(patternByRow.Keys, row => new RuleViolation(
            $"The returns of {file.Label(row)} look like {patternByRow[row]}. {RunningTotal.Remedy}",
            row,
            ReturnColumns.Returns
        ));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string? Recognise(ReturnsFile file, ReadOnlySpan<int> rows, Span<(Month, double)> values)
    {
        for (var index = 0; index < rows.Length; index++)
            values[index] = (file.MonthOf(rows[index]), file.Return(rows[index]));
        return RunningTotal.Recognise(values[..rows.Length]);
    }
}

/// <summary>Tells the sender when a unit was inferred from the size of the numbers.</summary>
internal sealed class InferredUnitIsAnAssumption() : Rule<SubmittedFile>(ReturnUnits.AssumedRule, Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file)
    {
        var (detectedUnit, column) = file switch
        {
            ReturnsFile returns => (returns.DetectedUnit, ReturnColumns.Returns),
            LiabilityFile liabilities => (liabilities.DetectedUnit, LiabilityFile.Liability),
            _ => (null, null),
        };
        if (detectedUnit is { IsInferred: true })
            yield return new RuleViolation(detectedUnit.Reading!, detectedUnit.FirstBareRow, column);
        if (file is LiabilityFile { RatiosInPercent: true })
            yield return new RuleViolation(
                "Hedge ratios without a % sign are read as percentages, because some are above 2.",
                Column: LiabilityFile.HedgeRatio
            );
    }
}
