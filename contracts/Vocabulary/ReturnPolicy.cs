namespace Mpi.Contracts;

/// <summary>What a submission holds. Each source has its own series and its own latest quarter.</summary>
internal enum Source { Reported, Valuations, Holdings, Liabilities }

internal enum ReturnMethod { Dietz, Daily, Irr }

/// <summary>Whether money moves at the end of its day or at the start.</summary>
internal enum FlowTiming { End, Start }

/// <summary>A flow is large from either threshold on.</summary>
/// <param name="Share">Of the month's opening value.</param>
/// <param name="Days">Flows within this many days of one month are summed, and the one that reaches the threshold is large.</param>
internal sealed record LargeFlow(double? Share = null, double? Amount = null, int Days = 1);

/// <summary>An annual rate on the part of a portfolio's value above <paramref name="Over"/>, up to the next tier.</summary>
internal sealed record FeeTier(double Rate, double Over = 0);

/// <summary>How a composite's portfolio returns are calculated.</summary>
/// <param name="Fees">A schedule that is accrued monthly, in place of the fees actually paid.</param>
/// <param name="ReportedGross">Whether the manager's reported returns are gross, and are made net with the schedule.</param>
internal sealed record ReturnPolicy(
    ReturnMethod Method = ReturnMethod.Dietz,
    FlowTiming Flows = FlowTiming.End,
    LargeFlow? LargeFlow = null,
    ImmutableList<FeeTier>? Fees = null,
    bool ReportedGross = false)
{
    /// <summary>What a composite follows until a policy is declared for it. Stored figures rest on it, so it never changes.</summary>
    public static readonly ReturnPolicy Standard = new(LargeFlow: new LargeFlow(Share: 0.10));

    public string? Fault() => this switch
    {
        { LargeFlow: { Share: null, Amount: null } or { Share: <= 0 } or { Amount: <= 0 } } =>
            "A large flow is a positive share or amount.",
        { LargeFlow.Days: < 1 or > 31 } => "Flows can be summed over 1 to 31 days.",
        { Fees: { } tiers } when tiers.Exists(tier => tier is not { Rate: >= 0 and <= 0.1, Over: >= 0 }) =>
            "A fee is from 0% to 10% a year.",
        { Fees: { } tiers } when tiers is not [{ Over: 0 }, ..]
            || tiers.Zip(tiers.Skip(1)).Any(pair => pair.First.Over >= pair.Second.Over) =>
            "A fee schedule starts at 0, and each tier starts above the one before.",
        { ReportedGross: true, Fees: null } => "Gross returns need a fee schedule to make them net.",
        _ => null,
    };

    public string Describe() => string.Join(", ", new[]
    {
        Method switch { ReturnMethod.Dietz => "Modified Dietz", ReturnMethod.Daily => "daily time-weighted", _ => "IRR" },
        Flows == FlowTiming.End ? "flows at the end of the day" : "flows at the start of the day",
        LargeFlow is not { } large || Method == ReturnMethod.Daily ? null
            : "revalued at flows from "
                + string.Join(" or ", new[] { large.Share?.ToString("0.##%"), large.Amount?.ToString("N0") }.OfType<string>())
                + (large.Days > 1 ? $" within {large.Days} days" : ""),
        Fees is null ? null
            : "accrued fees of "
                + string.Join(" and ", Fees.Select(tier => $"{tier.Rate:0.###%}{(tier.Over > 0 ? $" over {tier.Over:N0}" : "")}")),
        ReportedGross ? "reported returns are gross" : null,
    }.OfType<string>());
}
