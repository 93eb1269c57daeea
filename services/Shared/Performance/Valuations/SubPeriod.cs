namespace Mpi.Performance;

/// <summary>One day's cash flow and fees within a <see cref="SubPeriod"/>.</summary>
/// <param name="Amount">The external cash flow. Money paid in is positive.</param>
/// <param name="Weight">The share of the sub-period for which the money was in the portfolio.</param>
internal sealed record WeightedFlow(DateOnly Date, double Amount, double Fees, double Weight);

/// <summary>The time from the close of one day to the close of a later one, with a market value at each end.</summary>
internal sealed record SubPeriod(
    DateOnly From,
    DateOnly To,
    double Opening,
    double Closing,
    ImmutableArray<WeightedFlow> Flows
)
{
    public double OpeningAccruedFees { get; init; }

    public double ClosingAccruedFees { get; init; }

    /// <summary>Whether the portfolio held money for any part of the sub-period.</summary>
    public bool HasCapital => Opening > 0 || Flows.Any(flow => flow is { Amount: > 0, Weight: > 0 });

    /// <summary>Calculates the sub-period's return by <see cref="ModifiedDietz"/> or <see cref="Irr"/>.</summary>
    /// <param name="gross">True to treat fees as withdrawals, so that they do not lower the return.</param>
    /// <returns>
    /// Every solution. Modified Dietz has one, or none if average capital is not positive. IRR may have any number.
    /// </returns>
    public List<double> Returns(ReturnMethod method, bool gross)
    {
        var opening = gross ? Opening : Opening - OpeningAccruedFees;
        var closing = gross ? Closing : Closing - ClosingAccruedFees;
        var flows = Flows.Select(flow => (Amount: flow.Amount - (gross ? flow.Fees : 0), flow.Weight)).ToList();

        // If every flow is at the very start or end, the IRR equation is linear and Modified Dietz solves it exactly.
        if (method == ReturnMethod.Irr && flows.Exists(flow => flow is { Amount: not 0, Weight: > 0 and < 1 }))
            return Irr.Roots([(opening, 1), .. flows, (-closing, 0)]);

        return ModifiedDietz.Return(opening, closing, flows) is { } dietzReturn ? [dietzReturn] : [];
    }
}
