using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Validation.Domain;

// Rules against numbers that are not what their column says that they are.

internal sealed class AmountsMustBeInTheRowsCurrency() : Rule<SentFile>(ShownCurrency.Rule, Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SentFile file) =>
        file switch
        {
            ValuationFile => ValuationFile.AmountColumns.SelectMany(column => Mismatches(file, column)),
            HoldingsFile => Mismatches(file, HoldingsFile.Share),
            _ => new[] { AppendixA.Returns, LiabilityFile.Liability, LiabilityFile.Cash }.SelectMany(column =>
                Money(file, column)
            ),
        };

    private static IEnumerable<RuleViolation> Mismatches(SentFile file, Column column)
    {
        if (file.Table.Numbers(column) is not { HasCurrencies: true } amounts)
            return [];

        var wrong = file.AllRows.Where(row =>
            amounts[row] != 0
            && amounts.CurrencyOf(row) is { } shown
            && CurrencyOf(row) is { } code
            && !ShownCurrency.Agree(shown, code)
        );
        return Grouped(wrong, row => new RuleViolation(
            $"The amount is marked as {amounts.CurrencyOf(row)}, and the row's currency is {CurrencyOf(row)}. "
                + "Convert the amount, or correct the sign or the Currency.",
            row,
            column
        ));

        string? CurrencyOf(int row) =>
            file.IsInPence(row) ? ShownCurrency.Pence : file.Name(AppendixA.Currency, row)?.ToUpperInvariant();
    }

    private static IEnumerable<RuleViolation> Money(SentFile file, Column column) =>
        file.Table.Numbers(column) is not { HasCurrencies: true } returns
            ? []
            : Grouped(
                file.AllRows.Where(row => returns.CurrencyOf(row) is not null && !returns.IsPercent(row)),
                row => new RuleViolation(
                    "The cell has a currency, so it is an amount of money. Give the month's return instead.",
                    row,
                    column
                )
            );
}

/// <summary>A price of 104 that is read as a percentage would be a return of 104%.</summary>
internal sealed class ReturnsMustNotBePrices() : Rule<Submission>("looks-like-prices", Severity.Error)
{
    private const int FewestMonths = 3;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(
            file.Background.ConfirmedUnit is null
                ? file.Series.Where(series => ArePrices(file, series)).Select(series => series.Rows[0])
                : [],
            row => new RuleViolation(
                $"Every return of {file.Label(row)} is above {Percent(file.Methodology.ExtremeReturn)}, so these look like prices or values. "
                    + "Give monthly returns, or write a % sign after each if they are.",
                row,
                AppendixA.Returns
            )
        );

    public static bool ArePrices(Submission file, PortfolioRows series) =>
        series.Rows.Count >= FewestMonths && AreBareAndAbove(file, series, file.Methodology.ExtremeReturn);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreBareAndAbove(Submission file, PortfolioRows series, double least)
    {
        foreach (var row in series.Rows.AsSpan())
        {
            if (!(file.Return(row) > least) || file.IsPercent(AppendixA.Returns, row))
                return false;
        }

        return true;
    }
}

/// <summary>A unit price of 1.04 passes for a return of 1.04%, but a price never falls below zero.</summary>
internal sealed class ReturnsShouldNotLookLikePrices() : Rule<Submission>("may-be-prices", Severity.Warning)
{
    private const int FewestMonths = 24;
    private const double LeastUnitPrice = 0.005;

    public override IEnumerable<RuleViolation> Check(Submission file) =>
        Grouped(
            from series in file.Series
            where file.Scale.Unit == ReturnUnit.Percent && series.Rows.Count >= FewestMonths
            where
                ReturnsMustNotBePrices.AreBareAndAbove(file, series, LeastUnitPrice)
                && !ReturnsMustNotBePrices.ArePrices(file, series)
            select series.Rows[0],
            row => new RuleViolation(
                $"Every month of {file.Label(row)} is above 0.5, as unit prices would be. Check that these are returns.",
                row,
                AppendixA.Returns
            )
        );
}

internal sealed class ReturnsShouldNotBeRunningTotals() : Rule<Submission>("running-total", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var appearances = new Dictionary<int, string>();
        (Month, double)[] values = [];
        foreach (var series in file.Series.Where(series => series.Rows.Count >= RunningTotal.FewestMonths))
        {
            if (values.Length < series.Rows.Count)
                values = new (Month, double)[series.Rows.Count];
            if (Recognise(file, series.Rows, values) is { } appearance)
                appearances[series.Rows[0]] = appearance;
        }

        return Grouped(appearances.Keys, row => new RuleViolation(
            $"The returns of {file.Label(row)} look like {appearances[row]}. {RunningTotal.Remedy}",
            row,
            AppendixA.Returns
        ));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string? Recognise(Submission file, ReadOnlySpan<int> rows, Span<(Month, double)> values)
    {
        for (var index = 0; index < rows.Length; index++)
            values[index] = (file.MonthOf(rows[index]), file.Return(rows[index]));
        return RunningTotal.Recognise(values[..rows.Length]);
    }
}

internal sealed class InferredUnitIsAnAssumption() : Rule<SentFile>(ReturnUnits.AssumedRule, Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(SentFile file)
    {
        var (scale, column) = file switch
        {
            Submission returns => (returns.Scale, AppendixA.Returns),
            LiabilityFile liabilities => (liabilities.Scale, LiabilityFile.Liability),
            _ => (null, null),
        };
        if (scale is { IsInferred: true })
            yield return new RuleViolation(scale.Reading!, scale.FirstBare, column);
        if (file is LiabilityFile { RatiosInPercent: true })
            yield return new RuleViolation(
                "Bare hedge ratios are read as percentages, because some are above 2.",
                Column: LiabilityFile.HedgeRatio
            );
    }
}
