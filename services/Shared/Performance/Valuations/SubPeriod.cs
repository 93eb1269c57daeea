namespace Mpi.Performance;

/// <param name="Weight">The share of its sub-period for which the money was in the portfolio.</param>
internal sealed record WeightedFlow(DateOnly Date, double Amount, double Fees, double Weight);

/// <summary>From the close of one day to the close of a later one, with a value at each end.</summary>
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

    public bool HasCapital => Opening > 0 || Flows.Any(flow => flow is { Amount: > 0, Weight: > 0 });

    /// <summary>Modified Dietz has one answer, or none if average capital is not positive. IRR may have any number.</summary>
    /// <param name="gross">Whether fees count as withdrawals, and so are not a loss.</param>
    public List<double> Returns(ReturnMethod method, bool gross)
    {
        var opening = gross ? Opening : Opening - OpeningAccruedFees;
        var closing = gross ? Closing : Closing - ClosingAccruedFees;
        var flows = Flows.Select(flow => (Amount: flow.Amount - (gross ? flow.Fees : 0), flow.Weight)).ToList();

        // Money that is in for all of the time or for none of it leaves nothing to solve for.
        if (method == ReturnMethod.Irr && flows.Exists(flow => flow is { Amount: not 0, Weight: > 0 and < 1 }))
            return Irr.Roots([(opening, 1), .. flows, (-closing, 0)]);

        var capital = opening + flows.Sum(flow => flow.Amount * flow.Weight);
        return capital > 0 ? [(closing - opening - flows.Sum(flow => flow.Amount)) / capital] : [];
    }
}
