using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>The sizes of a column's bare numbers, from which the unit of a series file is inferred.</summary>
/// <param name="Typical">The median size of the numbers other than zero.</param>
/// <param name="IsSteady">Whether it behaves as cash does. Cash is too small to show its own unit.</param>
internal sealed record BareNumbers(Column Column, int FirstRow, double Typical, bool IsSteady, bool LooksLikePrices)
{
    private const double TypicalPriceAbove = 0.5;

    public ReturnUnit? Apparent => ReturnUnits.Apparent(Typical);

    /// <returns>Null if the column has no bare number but zero.</returns>
    public static BareNumbers? Of(SeriesTable file, Column column)
    {
        var numbers = file.Numbers(column);
        var readable = file
            .Rows.Where(row => !double.IsNaN(numbers[row]) && !MissingMarker.IsAt(numbers, row))
            .ToList();
        var bare = readable.Where(row => !numbers.IsPercent(row) && numbers[row] != 0).OrderBy(file.DateAt).ToList();
        if (bare.Count == 0)
            return null;

        var values = bare.ConvertAll(row => numbers[row]);
        var typical = Statistics.Median(values.Select(Math.Abs).ToArray());
        var isAlwaysPositive = readable.TrueForAll(row => numbers[row] > 0);
        return new BareNumbers(
            column,
            bare.Min(),
            typical,
            MovesLittle(values, typical),
            isAlwaysPositive && typical > TypicalPriceAbove
        );
    }

    private static bool MovesLittle(List<double> values, double typical)
    {
        var steps = values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)).ToArray();
        return values.TrueForAll(value => value > 0) || steps.Length == 0 || Statistics.Median(steps) < typical / 2;
    }
}

/// <summary>Settles the one unit of a series file's bare numbers.</summary>
internal static class SeriesUnit
{
    /// <returns>Null if no bare number needs a unit, or if the file has been refused.</returns>
    public static ReturnUnit? Settle(SeriesTable file)
    {
        var used = Measure(file);
        var options = file.Options;
        var prices = used.FindAll(numbers => numbers.LooksLikePrices);

        // The form makes everyone with bare numbers choose a unit, so its choice does not say that they are returns.
        if (prices.Count > 0 && (options.Unit is null || options.IsFromForm))
        {
            prices.ForEach(numbers =>
                file.Refuse("looks-like-prices", PricesMessage(options), numbers.FirstRow, numbers.Column)
            );
            return null;
        }

        if (options.Unit is not null || used.Count == 0)
            return options.Unit;

        if (options.RequiresUnit)
        {
            var message = options.IsFromForm
                ? "Some returns have no % sign. Say whether they are percentages or fractions."
                : "Say with --unit whether bare returns are fractions or percentages, or write a % sign after each.";
            file.Refuse("unit-in-doubt", message, used[0].FirstRow, used[0].Column);
            return null;
        }

        return Infer(file, used);
    }

    private static string PricesMessage(SeriesOptions options) =>
        "These numbers are all positive, and look like prices or values, not returns. "
        + (
            options.IsFromForm
                ? "Say that they are values or prices, or write a % sign after each if they are returns."
                : "Add --levels to read them as levels, or --unit percent if they are returns."
        );

    private static List<BareNumbers> Measure(SeriesTable file) =>
        [.. file.Series.Select(column => BareNumbers.Of(file, column)).OfType<BareNumbers>()];

    private static ReturnUnit? Infer(SeriesTable file, List<BareNumbers> used)
    {
        var evidence = used.FindAll(numbers => numbers.Apparent == ReturnUnit.Percent || IsDecisive(numbers));
        if (evidence.Count == 0)
            evidence = Measure(file.ReadOtherColumns())
                .FindAll(numbers => IsDecisive(numbers) && !numbers.LooksLikePrices);
        if (evidence.Count == 0)
            evidence = used;

        var unit = evidence[0].Apparent;
        var dissent = evidence.Find(numbers => numbers.Apparent != unit)
            ?? used.Find(numbers => unit == ReturnUnit.Fraction && numbers.IsSteady && numbers.Apparent != unit);
        if (unit is null || dissent is not null)
        {
            var sizes =
                $"The typical return is {evidence[0].Typical:G4}"
                + (
                    dissent is null
                        ? ""
                        : $" in {evidence[0].Column.Name} and {dissent.Typical:G4} in {dissent.Column.Name}"
                );
            file.Refuse(
                "unit-in-doubt",
                $"{sizes}, so the returns could be fractions or percentages. Say which with --unit, "
                    + "or add (%) to the heading of each column of percentages.",
                used[0].FirstRow,
                used[0].Column
            );
            return null;
        }

        file.Report(
            Severity.Note,
            ReturnUnits.AssumedRule,
            $"Bare returns are read as {ReturnUnits.Describe(unit.Value)}, because the typical return of "
                + $"{evidence[0].Column.Name} is {evidence[0].Typical:G4}."
        );
        return unit;
    }

    private static bool IsDecisive(BareNumbers numbers) => numbers is { IsSteady: false, Apparent: not null };
}
