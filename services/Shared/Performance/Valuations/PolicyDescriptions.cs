namespace Mpi.Performance;

/// <summary>Says in plain words how a policy calculates returns.</summary>
internal static class PolicyDescriptions
{
    public static string Describe(this ReturnPolicy policy)
    {
        List<string> parts =
        [
            DescribeMethod(policy.Method),
            policy.Flows == FlowTiming.End ? "flows at the end of the day" : "flows at the start of the day",
        ];
        if (policy.LargeFlow is { } largeFlow && policy.Method != ReturnMethod.Daily)
            parts.Add(DescribeLargeFlow(largeFlow));
        if (policy.Fees is { } tiers)
            parts.Add($"accrued fees of {string.Join(" and ", tiers.Select(DescribeTier))}");
        if (policy.ReportedGross)
            parts.Add("reported returns are gross");

        return string.Join(", ", parts);
    }

    private static string DescribeMethod(ReturnMethod method) =>
        method switch
        {
            ReturnMethod.Dietz => "Modified Dietz",
            ReturnMethod.Daily => "daily time-weighted",
            _ => "IRR",
        };

    private static string DescribeLargeFlow(LargeFlow largeFlow)
    {
        string?[] thresholds = [largeFlow.Share?.ToString("0.##%"), largeFlow.Amount?.ToString("N0")];
        var window = largeFlow.Days > 1 ? $" within {largeFlow.Days} days" : "";
        return $"revalued at flows from {string.Join(" or ", thresholds.OfType<string>())}{window}";
    }

    private static string DescribeTier(FeeTier tier) =>
        tier.Over > 0 ? $"{tier.Rate:0.###%} over {tier.Over:N0}" : $"{tier.Rate:0.###%}";
}
