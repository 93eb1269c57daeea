namespace Mpi.Contracts;

/// <summary>The risk of all of a manager's mandates, in the order of its <see cref="MandateResults"/>.</summary>
internal sealed record RiskResults(ImmutableArray<MandateRisk> Mandates);

/// <param name="Recommendations">
/// One for each category that the mandate should not be in. Which category it is in is settled by its first release,
/// of which the risk service knows nothing.
/// </param>
internal sealed record MandateRisk(
    MandateKey Mandate,
    MandateDecisionHistory Standing,
    ImmutableList<Recommendation> Recommendations,
    RiskMeasure? AtTakeOn = null,
    RiskMeasure? Latest = null,
    string? UnmeasuredBecause = null
)
{
    /// <summary>One for each of its objectives, the primary one first.</summary>
    public ImmutableList<SuccessRate>? Success { get; init; }
}

/// <param name="Month">The last month of the window.</param>
internal sealed record RiskMeasure(Month Month, double Volatility, double Drawdown, RiskCategory Category);

internal sealed record Recommendation(RiskCategory From, RiskCategory To, string Because);
