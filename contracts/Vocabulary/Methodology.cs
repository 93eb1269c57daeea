namespace Mpi.Contracts;

/// <summary>The values that an operator can change from a stated quarter on. Returns and limits are fractions.</summary>
/// <remarks>The defaults are version 1. They are part of every release's hash, so they never change.</remarks>
internal sealed record Methodology
{
    /// <summary>A monthly return further from zero than this draws a warning.</summary>
    public double ExtremeReturn { get; init; } = 0.20;

    /// <summary>Files are due on this day of the month after the quarter.</summary>
    public int DeadlineDay { get; init; } = 21;

    public int RiskWindowMonths { get; init; } = 36;

    /// <summary>Whether volatility divides by n - 1 instead of n.</summary>
    public bool SampleDeviation { get; init; }

    public double LowVolatilityUnder { get; init; } = 0.05;
    public double MediumVolatilityUpTo { get; init; } = 0.08;
    public double LowDrawdownUpTo { get; init; } = 0.10;
    public double MediumDrawdownUpTo { get; init; } = 0.20;

    /// <summary>Quarters running outside its category after which a mandate's move is recommended.</summary>
    public int QuartersBeforeMove { get; init; } = 4;

    /// <summary>The share of a band's edge by which volatility must pass it for a move to be recommended at once.</summary>
    public double MoveMargin { get; init; } = 0.25;

    /// <summary>Whether an index averages within each manager first, instead of across all mandates.</summary>
    public bool AverageWithinManager { get; init; }

    public int MinimumManagers { get; init; } = 3;

    /// <summary>A restated monthly return is material from this difference on.</summary>
    public double Materiality { get; init; } = 0.0001;

    public int PercentileManagers { get; init; } = 10;

    /// <summary>Why these values cannot be adopted, if they cannot.</summary>
    public string? Fault() => this switch
    {
        { ExtremeReturn: not (> 0 and <= 1) } => "The extreme return must be above 0% and at most 100%.",
        { DeadlineDay: < 1 or > 28 } => "The deadline day must be from 1 to 28.",
        { RiskWindowMonths: < 12 or > 120 } => "The risk window must be from 12 to 120 months.",
        _ when !(0 < LowVolatilityUnder && LowVolatilityUnder < MediumVolatilityUpTo && MediumVolatilityUpTo < 1) =>
            "The volatility limits must rise from LOW to MEDIUM, between 0% and 100%.",
        _ when !(0 < LowDrawdownUpTo && LowDrawdownUpTo < MediumDrawdownUpTo && MediumDrawdownUpTo < 1) =>
            "The drawdown limits must rise from LOW to MEDIUM, between 0% and 100%.",
        { QuartersBeforeMove: < 1 } => "At least 1 quarter must pass before a move.",
        { MoveMargin: not (> 0 and < 1) } => "The move margin must be between 0% and 100%.",
        { MinimumManagers: < 3 } => "An index needs at least 3 managers, or one of them could work out another's figures.",
        { Materiality: not (>= 0 and < 1) } => "Materiality must be from 0% to under 100%.",
        { PercentileManagers: < 5 } => "Percentiles need at least 5 managers, or a quartile would reveal the best or the worst.",
        _ => null,
    };
}
