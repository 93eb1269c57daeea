namespace Mpi.Performance;

internal static class FeeSchedule
{
    /// <summary>The annual rate over all tiers. With no value to go by, it is the highest.</summary>
    public static double Rate(IReadOnlyList<FeeTier>? tiers, double value) =>
        tiers is null ? 0
        : value <= 0 ? tiers.Max(tier => tier.Rate)
        : tiers
            .Index()
            .Sum(tier =>
                tier.Item.Rate
                * Math.Max(0, Math.Min(value, tiers.ElementAtOrDefault(tier.Index + 1)?.Over ?? value) - tier.Item.Over)
            ) / value;

    /// <summary>(1 + gross)(1 − rate/12) − 1: a twelfth of the annual rate comes off the month's closing value.</summary>
    public static double Net(double gross, double annualRate) => ((1 + gross) * (1 - (annualRate / 12))) - 1;
}
