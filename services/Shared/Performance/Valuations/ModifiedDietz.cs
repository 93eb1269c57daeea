namespace Mpi.Performance;

/// <summary>The Modified Dietz return: a period's gain divided by the average capital that earned it.</summary>
/// <remarks>
/// <para>
/// r = (closing − opening − Σ F) / (opening + Σ F × w), for cash flows F with weights w. See docs/returns.md.
/// </para>
/// <para>
/// Money paid in is positive. A weight is the share of the period for which the money was in the portfolio. For a flow
/// on day d of D it is (D − d)/D, or (D − d + 1)/D if flows come at the start of the day. The closing value includes
/// any flow on the last day. <see cref="SubPeriodSplitter"/> chooses the periods and the weights.
/// </para>
/// </remarks>
internal static class ModifiedDietz
{
    /// <summary>The period's return as an unrounded fraction: 0.01 is 1%.</summary>
    /// <returns>Null when average capital is not positive, because the ratio then has no meaning.</returns>
    public static double? Return(double opening, double closing, IReadOnlyList<(double Amount, double Weight)> flows)
    {
        var gain = closing - opening - flows.Sum(flow => flow.Amount);
        var averageCapital = opening + flows.Sum(flow => flow.Amount * flow.Weight);
        return averageCapital > 0 ? gain / averageCapital : null;
    }
}
