namespace Mpi.Contracts;

internal enum ObjectiveType
{
    TargetReturn, RelativeReturn, TargetYield, RelativeYield, TargetVolatility, RelativeVolatility, RiskAdjusted, Track,
}

/// <summary>The strategy's own words, or an analyst's expected outcome where those are too vague to measure.</summary>
internal enum ObjectiveBasis { Formal, Expected }

internal enum AssetClass { DevelopedEquity, EmergingEquity, GovernmentBond, CorporateBond, Property, Commodity }

/// <summary>What a strategy sets out to do.</summary>
/// <param name="Target">
/// A return, yield or volatility; a margin over the benchmark's return; or a multiple of its yield or volatility.
/// </param>
internal sealed record Objective(ObjectiveType Type, double? Target = null)
{
    public int? Years { get; init; }

    /// <summary>The far end of a horizon such as 3 to 5 years.</summary>
    public int? LongerYears { get; init; }

    /// <summary>Volatility must be above this. It is of the same kind as <see cref="Target"/>.</summary>
    public double? LowerBound { get; init; }

    public string? Benchmark { get; init; }

    /// <summary>Used when there is no series for <see cref="Benchmark"/>, such as a tracker fund for its index.</summary>
    public string? StandIn { get; init; }

    /// <summary>The share class whose prices or incomes stand for the strategy.</summary>
    public string? Series { get; init; }

    /// <summary>The first month of the present mandate. History before it is left out.</summary>
    public Month? Since { get; init; }

    public AssetClass? AssetClass { get; init; }

    /// <summary>The largest mean daily tracking difference, in place of the asset class's.</summary>
    public double? Limit { get; init; }

    public ObjectiveBasis Basis { get; init; }

    [JsonIgnore]
    public bool NeedsBenchmark => Type is not (ObjectiveType.TargetReturn or ObjectiveType.TargetYield or ObjectiveType.TargetVolatility);

    /// <summary>Whether it is judged on monthly returns, as opposed to daily prices or incomes.</summary>
    [JsonIgnore]
    public bool IsMonthly => Type is not (ObjectiveType.TargetYield or ObjectiveType.RelativeYield or ObjectiveType.Track);

    public string? Fault() => this switch
    {
        { IsMonthly: true, Years: not (>= 1 and <= 50) } => "Give the horizon in years, from 1 to 50, such as 5 or 3-5.",
        _ when LongerYears <= Years || LongerYears > 50 => "Write a range of years with the shorter first, such as 3-5.",
        { NeedsBenchmark: false, Target: null } => "This objective needs a target.",
        { NeedsBenchmark: true, Benchmark: null } => "This objective needs a benchmark.",
        { Type: ObjectiveType.RiskAdjusted or ObjectiveType.Track, Target: not null } => "This objective has no target.",
        { Type: ObjectiveType.Track, AssetClass: null, Limit: not >= 0 } => "Tracking needs an asset class or a limit.",
        { Type: not (ObjectiveType.TargetVolatility or ObjectiveType.RelativeVolatility), LowerBound: not null } =>
            "Only a volatility objective has a lower bound.",
        _ when LowerBound >= (Target ?? 1) => "The lower bound must be under the target.",
        _ => null,
    };

    public string Describe() => Type switch
    {
        ObjectiveType.TargetReturn => $"a return of at least {Target:0.##%} a year",
        ObjectiveType.RelativeReturn => $"a return of at least {Benchmark}'s{(Target is null or 0 ? "" : $" plus {Target:0.##%} a year")}",
        ObjectiveType.TargetYield => $"a yield of at least {Target:0.##%}",
        ObjectiveType.RelativeYield => $"a yield of at least {Target ?? 1:0.##%} of {Benchmark}'s",
        ObjectiveType.TargetVolatility => $"volatility {Floor}up to {Target:0.##%}",
        ObjectiveType.RelativeVolatility => $"volatility {Floor}up to {Target ?? 1:0.##%} of {Benchmark}'s",
        ObjectiveType.RiskAdjusted => $"a return for its risk of at least {Benchmark}'s",
        _ => $"tracking {Benchmark}",
    } + (IsMonthly ? $", over {Years}{(LongerYears is null ? "" : $" to {LongerYears}")} years" : "");

    private string Floor => LowerBound is null ? "" : $"above {LowerBound:0.##%} and ";
}
