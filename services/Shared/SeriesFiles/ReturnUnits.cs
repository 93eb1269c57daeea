namespace Mpi.SeriesFiles;

/// <summary>Infers the unit of bare returns (those without a % sign) from their typical size.</summary>
internal static class ReturnUnits
{
    public const string AssumedRule = "assumed-unit";

    private const double FractionsUpTo = 0.05;
    private const double PercentagesFrom = 0.15;

    /// <param name="median">The median absolute value of the non-zero returns.</param>
    /// <returns>Null for a size that is plausible in both units.</returns>
    public static ReturnUnit? InferFromMedian(double median) =>
        // Round first, so that floating-point error cannot push the median of 0.03 and 0.07 over the threshold.
        Math.Round(median, 12) switch
        {
            <= FractionsUpTo => ReturnUnit.Fraction,
            >= PercentagesFrom => ReturnUnit.Percent,
            _ => null,
        };

    public static string Describe(ReturnUnit unit) =>
        unit == ReturnUnit.Percent ? "percentages (1 is 1%)" : "fractions (0.01 is 1%)";
}
