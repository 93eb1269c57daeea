using Mpi.FileReading;
using Mpi.Performance;

namespace Mpi.SeriesFiles;

/// <summary>What the typical size of bare returns says about their unit.</summary>
internal static class ReturnUnits
{
    public const string AssumedRule = "assumed-unit";

    private const double FractionsUpTo = 0.05;
    private const double PercentagesFrom = 0.15;

    /// <param name="median">Of the returns' sizes, without zeros.</param>
    /// <returns>Null for a size that suits both units.</returns>
    public static ReturnUnit? Apparent(double median) =>
        // Rounded, so that binary arithmetic cannot put the middle of 0.03 and 0.07 over the edge.
        Math.Round(median, 12) switch
        {
            <= FractionsUpTo => ReturnUnit.Fraction,
            >= PercentagesFrom => ReturnUnit.Percent,
            _ => null,
        };

    public static string Describe(ReturnUnit unit) =>
        unit == ReturnUnit.Percent ? "percentages (1 is 1%)" : "fractions (0.01 is 1%)";
}
