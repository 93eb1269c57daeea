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
}
