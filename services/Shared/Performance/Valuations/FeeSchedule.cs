namespace Mpi.Performance;

/// <summary>Turns gross returns into net returns with a flat or tiered annual fee (docs/returns.md).</summary>
internal static class FeeSchedule
{
    /// <summary>The blended annual rate: each tier's rate applies to the part of the value within that tier.</summary>
    /// <param name="value">The portfolio's value. If it is unknown, pass 0 to get the highest rate of any tier.</param>
    public static double Rate(IReadOnlyList<FeeTier>? tiers, double value)
    {
        if (tiers is null)
            return 0;
        if (value <= 0)
            return tiers.Max(tier => tier.Rate);

        var annualFee = 0.0;
        foreach (var (index, tier) in tiers.Index())
        {
            var tierTop = tiers.ElementAtOrDefault(index + 1)?.Over ?? value;
            var valueInTier = Math.Max(0, Math.Min(value, tierTop) - tier.Over);
            annualFee += tier.Rate * valueInTier;
        }

        return annualFee / value;
    }

    /// <summary>
    /// A month's net return: (1 + gross)(1 − rate/12) − 1. A twelfth of the annual rate is taken from the closing
    /// value.
    /// </summary>
    public static double Net(double gross, double annualRate) => ((1 + gross) * (1 - (annualRate / 12))) - 1;
}
