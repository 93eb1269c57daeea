namespace Mpi.Contracts;

/// <summary>What a submission holds. Each source has its own series and its own latest quarter.</summary>
internal enum Source
{
    Reported,
    Valuations,
    Holdings,
    Liabilities,
}

internal enum ReturnMethod
{
    Dietz,
    Daily,
    Irr,
}

/// <summary>Whether money moves at the end of its day or at the start.</summary>
internal enum FlowTiming
{
    End,
    Start,
}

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
    bool ReportedGross = false
)
{
    /// <summary>What a composite follows until a policy is declared for it. Stored figures rest on it, so it never changes.</summary>
    public static readonly ReturnPolicy Standard = new(LargeFlow: new LargeFlow(Share: 0.10));
}
