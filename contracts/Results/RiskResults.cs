namespace Mpi.Contracts;

/// <summary>The risk of all of a manager's mandates, in the order of its <see cref="MandateResults"/>.</summary>
internal sealed record RiskResults(ImmutableArray<MandateRisk> Mandates);

/// <summary>One mandate's measured risk, and the category moves that would be recommended for it.</summary>
/// <param name="Recommendations">
/// One for each category that the mandate should not be in. The risk service does not know the mandate's actual
/// category, which its first release fixes, so it covers every possibility.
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
    /// <summary>A success rate for each of the mandate's objectives, the primary one first.</summary>
    public ImmutableList<SuccessRate>? Success { get; init; }
}

/// <summary>Volatility and maximum drawdown over the risk window, and the category that they imply.</summary>
/// <param name="Month">The last month of the window.</param>
internal sealed record RiskMeasure(Month Month, double Volatility, double Drawdown, RiskCategory Category);

/// <summary>Recommends a move to another category, if the mandate is in the <paramref name="From"/> category.</summary>
internal sealed record Recommendation(RiskCategory From, RiskCategory To, string Because);
