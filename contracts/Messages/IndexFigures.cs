namespace Mpi.Contracts;

/// <summary>One index. Returns and weights are fractions, rounded to 12 places.</summary>
public sealed record IndexFigures
{
    public required Currency Currency { get; init; }
    public required RiskCategory Category { get; init; }

    /// <summary>In order. A month with too few managers is withheld and has no row.</summary>
    public required IReadOnlyList<IndexMonth> Months { get; init; }

    public required IReadOnlyList<TrailingFigures> Trailing { get; init; }

    /// <summary>Only for periods with enough managers.</summary>
    public required IReadOnlyList<PeerPercentile> Percentiles { get; init; }

    /// <summary>Empty unless enough managers report one for the quarter's last month.</summary>
    public required IReadOnlyList<Weight> AssetAllocation { get; init; }

    /// <inheritdoc cref="AssetAllocation"/>
    public required IReadOnlyList<Weight> CurrencyAllocation { get; init; }
}

/// <summary>An index's return and level for one month.</summary>
/// <param name="Month">The month's last day.</param>
/// <param name="Level">100 before the first month of each unbroken run.</param>
/// <param name="BackHistory">Whether the month is part of the history that the first release included.</param>
public sealed record IndexMonth(
    DateOnly Month,
    double Return,
    double Level,
    int Mandates,
    int Managers,
    bool BackHistory
);

/// <summary>
/// Figures over a period that ends with the release's quarter. Under 12 months nothing is annualised.
/// </summary>
/// <param name="Period">3m, ytd, 1y, 3y, 5y, 7y, 10y or inception.</param>
public sealed record TrailingFigures(string Period, int Months)
{
    public double? CumulativeReturn { get; init; }
    public double? AnnualisedReturn { get; init; }
    public double? Volatility { get; init; }
    public double? MaxDrawdown { get; init; }
    public string? AbsentBecause { get; init; }
}

/// <summary>
/// A percentile of the returns of the mandates that were in the index for the whole period. Returns over 12 months or
/// more are annualised.
/// </summary>
/// <param name="Percentile">Counted from the lowest return: 75 is the upper quartile.</param>
public sealed record PeerPercentile(string Period, int Percentile, double Return, int Mandates, int Managers);

/// <summary>The share of one asset class or currency in an allocation.</summary>
public sealed record Weight(string Name, double Share);
