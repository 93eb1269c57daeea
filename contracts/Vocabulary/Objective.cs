namespace Mpi.Contracts;

internal enum ObjectiveType
{
    TargetReturn,
    RelativeReturn,
    TargetYield,
    RelativeYield,
    TargetVolatility,
    RelativeVolatility,
    RiskAdjusted,
    Track,
}

/// <summary>
/// Whether an objective is the strategy's formal one, or an analyst's expected outcome where the formal one is too
/// vague to measure.
/// </summary>
internal enum ObjectiveBasis
{
    Formal,
    Expected,
}

internal enum AssetClass
{
    DevelopedEquity,
    EmergingEquity,
    GovernmentBond,
    CorporateBond,
    Property,
    Commodity,
}

/// <summary>A strategy's investment objective, against which its success rate is measured.</summary>
/// <param name="Target">
/// A return, yield or volatility; a margin over the benchmark's return; or a multiple of its yield or volatility.
/// </param>
internal sealed record Objective(ObjectiveType Type, double? Target = null)
{
    public int? Years { get; init; }

    /// <summary>The upper end of a horizon such as 3 to 5 years.</summary>
    public int? LongerYears { get; init; }

    /// <summary>Volatility must be above this. It is of the same kind as <see cref="Target"/>.</summary>
    public double? LowerBound { get; init; }

    public string? Benchmark { get; init; }

    /// <summary>
    /// Used when there is no series for <see cref="Benchmark"/>, such as a tracker fund for its index.
    /// </summary>
    public string? StandIn { get; init; }

    /// <summary>The share class whose prices or incomes represent the strategy.</summary>
    public string? Series { get; init; }

    /// <summary>The first month of the present mandate. History before it is left out.</summary>
    public Month? Since { get; init; }

    public AssetClass? AssetClass { get; init; }

    /// <summary>The largest mean daily tracking difference, in place of the asset class's.</summary>
    public double? Limit { get; init; }

    public ObjectiveBasis Basis { get; init; }

    [JsonIgnore]
    public bool NeedsBenchmark =>
        Type is not (ObjectiveType.TargetReturn or ObjectiveType.TargetYield or ObjectiveType.TargetVolatility);

    /// <summary>Whether it is judged on monthly returns, as opposed to daily prices or incomes.</summary>
    [JsonIgnore]
    public bool IsMonthly =>
        Type is not (ObjectiveType.TargetYield or ObjectiveType.RelativeYield or ObjectiveType.Track);
}
