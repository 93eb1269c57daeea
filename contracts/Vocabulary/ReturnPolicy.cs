namespace Mpi.Contracts;

/// <summary>The kind of data in a submission. Each kind has its own history and its own latest quarter.</summary>
internal enum Source
{
    Reported,
    Valuations,
    Holdings,
    Liabilities,
}

/// <summary>How a return is calculated from valuations and cash flows. See docs/returns.md.</summary>
internal enum ReturnMethod
{
    Dietz,
    Daily,
    Irr,
}

/// <summary>Whether a cash flow is treated as happening at the end of its day or at the start.</summary>
internal enum FlowTiming
{
    End,
    Start,
}

/// <summary>Defines a large cash flow: one that reaches either threshold.</summary>
/// <param name="Share">The threshold as a share of the month's opening value.</param>
/// <param name="Days">
/// Within a month, flows in a window of this many days are summed. The flow that reaches the threshold is the large
/// one.
/// </param>
internal sealed record LargeFlow(double? Share = null, double? Amount = null, int Days = 1);

/// <summary>
/// One tier of a fee schedule: an annual rate on the part of a portfolio's value above <paramref name="Over"/>, up to
/// the next tier.
/// </summary>
internal sealed record FeeTier(double Rate, double Over = 0);

/// <summary>How a composite's portfolio returns are calculated.</summary>
/// <param name="Fees">A schedule that is accrued monthly, in place of the fees actually paid.</param>
/// <param name="ReportedGross">
/// Whether the manager's reported returns are gross, and are made net with the schedule.
/// </param>
internal sealed record ReturnPolicy(
    ReturnMethod Method = ReturnMethod.Dietz,
    FlowTiming Flows = FlowTiming.End,
    LargeFlow? LargeFlow = null,
    ImmutableList<FeeTier>? Fees = null,
    bool ReportedGross = false
)
{
    /// <summary>
    /// The policy for a composite that has none declared. Stored figures depend on it, so it must not change.
    /// </summary>
    public static readonly ReturnPolicy Standard = new(LargeFlow: new LargeFlow(Share: 0.10));
}
