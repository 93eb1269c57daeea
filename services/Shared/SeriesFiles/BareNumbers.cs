using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>
/// Summarises a column's bare numbers (those without a % sign), as evidence for the unit of a series file.
/// </summary>
/// <param name="TypicalSize">The median absolute value of the non-zero numbers.</param>
/// <param name="IsSteady">
/// Whether the series behaves like a cash return: it is always positive, or changes little from month to month. Such
/// returns are too small for their size to show the unit.
/// </param>
internal sealed record BareNumbers(Column Column, int FirstRow, double TypicalSize, bool IsSteady, bool LooksLikePrices)
{
    private const double TypicalPriceAbove = 0.5;

    public ReturnUnit? Apparent => ReturnUnits.InferFromMedian(TypicalSize);

    /// <returns>Null if the column has no non-zero bare number.</returns>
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
        var typicalSize = Statistics.Median(values.Select(Math.Abs).ToArray());
        var isAlwaysPositive = readable.TrueForAll(row => numbers[row] > 0);
        return new BareNumbers(
            column,
            bare.Min(),
            typicalSize,
            IsSteadySeries(values, typicalSize),
            isAlwaysPositive && typicalSize > TypicalPriceAbove
        );
    }

    private static bool IsSteadySeries(List<double> values, double typicalSize)
    {
        var steps = values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)).ToArray();
        return values.TrueForAll(value => value > 0) || steps.Length == 0 || Statistics.Median(steps) < typicalSize / 2;
    }
}
