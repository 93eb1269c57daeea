namespace Mpi.Contracts;

/// <summary>
/// The methodology parameters that an operator can change from a given quarter (docs/methodology.md, "Versioned
/// values"). Returns and limits are fractions.
/// </summary>
/// <remarks>The defaults are version 1. They are part of every release's hash and must not change.</remarks>
internal sealed record Methodology
{
    /// <summary>A monthly return further from zero than this produces a warning.</summary>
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

    /// <summary>
    /// The number of consecutive quarters outside its category after which moving a mandate is recommended.
    /// </summary>
    public int QuartersBeforeMove { get; init; } = 4;

    /// <summary>
    /// A move is recommended at once if volatility passes its band's limit by more than this share of the limit.
    /// </summary>
    public double MoveMargin { get; init; } = 0.25;

    /// <summary>Whether an index averages within each manager first, instead of across all mandates.</summary>
    public bool AverageWithinManager { get; init; }

    /// <summary>A month or an allocation with fewer managers than this is withheld.</summary>
    public int MinimumManagers { get; init; } = 3;

    /// <summary>The smallest change to a monthly return that counts as material in a restatement.</summary>
    public double Materiality { get; init; } = 0.0001;

    /// <summary>The number of managers needed to publish peer percentiles.</summary>
    public int PercentileManagers { get; init; } = 10;

    // The values below are null by default, which hashes leave out, so that the hashes of version 1.0.0 stay valid.

    /// <summary>Whether a mandate that is taken on after the first release enters in the quarter after its take-on.</summary>
    public bool? NewMandatesWait { get; init; }

    /// <summary>The most that one manager can weigh in an index. Null means 100%.</summary>
    public double? ManagerWeightCap { get; init; }

    /// <summary>How many published quarters stay open to restatement. Null means all of them.</summary>
    public int? FreezeQuarters { get; init; }

    /// <summary>Whether each check on a draft must be accepted before the draft can be approved.</summary>
    public bool? ChecksHoldApproval { get; init; }

    /// <summary>These values, with the recommended protections against steering an index turned on.</summary>
    public Methodology WithRecommendedValues() =>
        this with
        {
            NewMandatesWait = true,
            ManagerWeightCap = 0.25,
            FreezeQuarters = 4,
            ChecksHoldApproval = true,
        };
}
