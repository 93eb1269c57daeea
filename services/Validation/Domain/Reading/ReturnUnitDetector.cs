using System.Buffers;
using System.Runtime.CompilerServices;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.SeriesFiles;

namespace Mpi.Validation.Domain;

/// <summary>Whether a file's bare returns are fractions or percentages. It is decided once, for the whole column.</summary>
/// <param name="Unit">Null when it is in doubt, or when no bare return but zero needs one.</param>
/// <param name="Reading">The decision and its ground, for the receipt.</param>
/// <param name="Doubt">Why the file must be refused.</param>
internal sealed record ReturnUnitDetector(ReturnUnit? Unit, string? Reading = null, string? Doubt = null)
{
    /// <summary>Whether the unit rests only on the size of the returns.</summary>
    public bool IsInferred { get; private init; }

    /// <summary>The first row with a bare return other than zero.</summary>
    public int? FirstBare { get; private init; }

    /// <summary>Whether other rows carry a percent sign.</summary>
    public bool Mixed { get; private init; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReturnUnitDetector Of(NumberColumn? returns, ReturnUnit? recorded, ReturnUnit? confirmed)
    {
        var values = returns is null ? [] : returns.Values;
        var (sizes, bare, signed, first) = (ArrayPool<double>.Shared.Rent(values.Length), 0, false, 0);
        for (var row = 0; row < values.Length; row++)
        {
            if (Math.Abs(values[row]) is not (> 0 and var size))
                continue;
            if (returns!.HasPercents && returns.IsPercent(row))
                signed = true;
            else
                (first, sizes[bare], bare) = (bare == 0 ? row : first, size, bare + 1);
        }

        var scale =
            bare == 0
                ? new ReturnUnitDetector(null, signed ? "Returns are percentages, as the file marks them." : null)
                : Judge(Statistics.Median(sizes.AsSpan(0, bare)), recorded, confirmed) with
                {
                    FirstBare = first,
                    Mixed = signed,
                };
        ArrayPool<double>.Shared.Return(sizes);
        return scale;
    }

    /// <returns>NaN for a return that cannot be read, or whose unit is in doubt.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Fraction(NumberColumn returns, int row) =>
        returns[row] is var value && value == 0 ? 0
        : Unit == ReturnUnit.Fraction || returns.IsPercent(row) || double.IsNaN(value) ? value
        : Unit == ReturnUnit.Percent ? Percent.ToFraction(value)
        : double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Convert(NumberColumn? returns, Span<double> fractions)
    {
        for (var row = 0; row < fractions.Length; row++)
            fractions[row] = returns is null ? double.NaN : Fraction(returns, row);
    }

    private static ReturnUnitDetector Judge(double median, ReturnUnit? recorded, ReturnUnit? confirmed)
    {
        var apparent = ReturnUnits.Apparent(median);
        const string Remedy =
            "Write a % sign after each return, or head the column \"Returns (%)\" if they are percentages, "
            + "or ask the operator to confirm the unit.";
        return (confirmed, recorded, apparent) switch
        {
            ({ } unit, _, _) => Read(unit, "an operator confirmed it"),
            (_, { } usual, { } unit) when unit != usual => new ReturnUnitDetector(
                null,
                Doubt: $"The typical return here is {median:G4}, which looks like {ReturnUnits.Describe(unit)}, "
                    + $"but your returns are on record as {ReturnUnits.Describe(usual)}. {Remedy}"
            ),
            (_, { } unit, _) => Read(unit, "that is the unit on record for you"),
            (_, _, { } unit) => Read(unit, $"the typical return is {median:G4}") with { IsInferred = true },
            _ => new ReturnUnitDetector(
                null,
                Doubt: $"The typical return here is {median:G4}, which could be a fraction or a percentage. {Remedy}"
            ),
        };
    }

    private static ReturnUnitDetector Read(ReturnUnit unit, string because) =>
        new(unit, $"Bare returns are read as {ReturnUnits.Describe(unit)}, because {because}.");
}
