using System.Buffers;
using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Validation.Domain;

/// <summary>
/// Decides whether a file's bare returns (those without a percent sign) are fractions or percentages. One decision
/// covers the whole column. See docs/file-format.md, "Units".
/// </summary>
/// <param name="Unit">Null if the unit is in doubt, or if every bare return is zero.</param>
/// <param name="Reading">A sentence for the receipt that gives the decision and the reason for it.</param>
/// <param name="RefusalReason">If the unit cannot be decided, the reason for refusing the file.</param>
internal sealed record ReturnUnitDetector(ReturnUnit? Unit, string? Reading = null, string? RefusalReason = null)
{
    /// <summary>Whether the unit was inferred from the size of the returns alone.</summary>
    public bool IsInferred { get; private init; }

    /// <summary>The first row with a bare return other than zero.</summary>
    public int? FirstBareRow { get; private init; }

    /// <summary>Whether the column has both bare returns and returns with a percent sign.</summary>
    public bool HasMixedUnits { get; private init; }

    /// <param name="recorded">The unit on record for the manager.</param>
    /// <param name="confirmed">The unit that an operator has confirmed for this file.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReturnUnitDetector Of(NumberColumn? returns, ReturnUnit? recorded, ReturnUnit? confirmed)
    {
        var values = returns is null ? [] : returns.Values;
        var bareSizes = ArrayPool<double>.Shared.Rent(values.Length);
        var bareCount = 0;
        var firstBareRow = 0;
        var hasPercentSigns = false;
        for (var row = 0; row < values.Length; row++)
        {
            // Skip zero and NaN, which say nothing about the unit.
            var size = Math.Abs(values[row]);
            if (size == 0 || double.IsNaN(size))
                continue;

            if (returns!.HasPercents && returns.IsPercent(row))
            {
                hasPercentSigns = true;
                continue;
            }

            if (bareCount == 0)
                firstBareRow = row;
            bareSizes[bareCount++] = size;
        }

        double? median = bareCount == 0 ? null : Statistics.Median(bareSizes.AsSpan(0, bareCount));
        ArrayPool<double>.Shared.Return(bareSizes);
        if (median is null)
            return new ReturnUnitDetector(
                null,
                hasPercentSigns ? "Returns are read as percentages, because the file marks them with a % sign." : null
            );

        return Decide(median.Value, recorded, confirmed) with
        {
            FirstBareRow = firstBareRow,
            HasMixedUnits = hasPercentSigns,
        };
    }

    /// <returns>NaN for a return that cannot be read, or whose unit is in doubt.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Fraction(NumberColumn returns, int row)
    {
        var value = returns[row];
        if (value == 0)
            return 0;
        if (Unit == ReturnUnit.Fraction || returns.IsPercent(row) || double.IsNaN(value))
            return value;

        return Unit == ReturnUnit.Percent ? Percent.ToFraction(value) : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Convert(NumberColumn? returns, Span<double> fractions)
    {
        for (var row = 0; row < fractions.Length; row++)
            fractions[row] = returns is null ? double.NaN : Fraction(returns, row);
    }

    private static ReturnUnitDetector Decide(double median, ReturnUnit? recorded, ReturnUnit? confirmed)
    {
        var apparent = ReturnUnits.InferFromMedian(median);
        const string Remedy =
            "Write a % sign after each return, or name the column \"Returns (%)\" if they are percentages, "
            + "or ask the operator to confirm the unit.";
        return (confirmed, recorded, apparent) switch
        {
            ({ } unit, _, _) => Decided(unit, "an operator confirmed it"),
            (_, { } usual, { } unit) when unit != usual => new ReturnUnitDetector(
                null,
                RefusalReason: $"The typical return here is {median:G4}, which looks like {ReturnUnits.Describe(unit)}, "
                    + $"but the unit recorded for your firm is {ReturnUnits.Describe(usual)}. {Remedy}"
            ),
            (_, { } unit, _) => Decided(unit, "that is the unit recorded for your firm"),
            (_, _, { } unit) => Decided(unit, $"the typical return is {median:G4}") with { IsInferred = true },
            _ => new ReturnUnitDetector(
                null,
                RefusalReason: $"The typical return here is {median:G4}, which could be a fraction or a percentage. {Remedy}"
            ),
        };
    }

    private static ReturnUnitDetector Decided(ReturnUnit unit, string reason) =>
        new(unit, $"Returns without a % sign are read as {ReturnUnits.Describe(unit)}, because {reason}.");
}
