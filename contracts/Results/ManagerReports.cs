namespace Mpi.Contracts;

/// <summary>What a manager is told beyond the indices, and the sources behind it.</summary>
internal sealed record ManagerReports(
    Stored<SourceHistories> Sources,
    Stored<ModelResults>? Models = null,
    Stored<CompositeResults>? Composites = null
);

internal sealed record ModelResults(ImmutableList<ModelReturns> Models);

/// <summary>Holdings-based returns. They are model returns, of grade C, and never enter an index.</summary>
/// <param name="Flags">Resets, trades that were not used, and doubts about prices.</param>
internal sealed record ModelReturns(
    MandateKey Mandate,
    ImmutableList<ModelMonth> Months,
    ImmutableList<string> Flags,
    DateOnly? Start = null
)
{
    /// <summary><see cref="Flags"/> with their codes and severities. Null in a result of version 1.0.0.</summary>
    public ImmutableList<Finding>? Findings { get; init; }
}

/// <param name="FundExpenses">What the funds' own charges took in the month, as estimated from daily weights.</param>
/// <param name="Reported">The mandate's return from the source that feeds it.</param>
/// <param name="Gap">Whether the two are too far apart.</param>
internal sealed record ModelMonth(
    Month Month,
    double Return,
    double FundExpenses,
    double? Reported = null,
    bool Gap = false
);

/// <param name="Unassigned">Fee-paying discretionary portfolios that met no composite's definition in their latest full month.</param>
internal sealed record CompositeResults(ImmutableList<CompositeReport> Composites, ImmutableList<string> Unassigned);

/// <param name="Definition">The latest one.</param>
/// <param name="Problems">Why a month, or some figure, is absent.</param>
/// <param name="Withheld">How many months have members and no return.</param>
internal sealed record CompositeReport(
    CompositeDefinition Definition,
    ImmutableList<CompositeMonth> Months,
    ImmutableList<CompositeYear> Years,
    Stored<ImmutableList<MemberMonth>> Members,
    ImmutableList<string> Problems,
    int Withheld
)
{
    /// <summary><see cref="Problems"/> with their codes and severities. Null in a result of version 1.0.0.</summary>
    public ImmutableList<Finding>? Findings { get; init; }
}

/// <param name="Assets">The members' closing value.</param>
internal sealed record CompositeMonth(Month Month, double Net, double Gross, int Portfolios, double Assets)
{
    public double? Benchmark { get; init; }

    /// <summary>Against the schemes' liabilities.</summary>
    public double? Relative { get; init; }

    /// <summary>Against their hedge-adjusted benchmarks.</summary>
    public double? HedgeAdjusted { get; init; }
}

/// <summary>A line of the verifier's breakdown: a member, or a portfolio that meets the definition and is left out for the month.</summary>
/// <param name="Opening">Null, as is <paramref name="Closing"/>, where a portfolio that is left out has no valuation.</param>
internal sealed record MemberMonth(Month Month, string Reference, double? Opening = null, double? Closing = null)
{
    public double? Weight { get; init; }
    public double? Net { get; init; }
    public double? Gross { get; init; }
    public double? Relative { get; init; }
    public double? HedgeAdjusted { get; init; }
    public string? LeftOutBecause { get; init; }
}

/// <summary>An unbroken run of months within a calendar year. Counts and assets are as at its end.</summary>
internal sealed record CompositeYear(Month From, Month To, double Net, double Gross, int Portfolios, double Assets)
{
    public double? Benchmark { get; init; }
    public double? Relative { get; init; }
    public double? HedgeAdjusted { get; init; }
    public double? FirmAssets { get; init; }
    public Dispersion? Dispersion { get; init; }

    /// <summary>Annualised, over the three years to its end: of gross returns, or of relative ones where there are those.</summary>
    public double? Deviation { get; init; }

    public double? BenchmarkDeviation { get; init; }

    /// <summary>Simulated portfolios are no part of the firm's assets.</summary>
    public double? ShareOfFirm(CompositeDefinition composite) =>
        FirmAssets > 0 && !composite.Simulated ? Assets / FirmAssets : null;
}

/// <summary>Among the annual returns of the portfolios that were members all year.</summary>
internal sealed record Dispersion(
    int Portfolios,
    double EqualWeighted,
    double AssetWeighted,
    double High,
    double UpperQuartile,
    double Median,
    double LowerQuartile,
    double Low
);

/// <summary>How often an objective was met.</summary>
internal sealed record SuccessRate(Objective Objective, int Windows, int Successes)
{
    /// <summary>The horizon that was used.</summary>
    public int? Years { get; init; }

    /// <summary>The benchmark that was used, which may be the stand-in.</summary>
    public string? Benchmark { get; init; }

    public DateOnly? First { get; init; }
    public DateOnly? Last { get; init; }
    public string? AbsentBecause { get; init; }

    /// <summary>Windows that were left out, and doubts about the prices and incomes behind the rate.</summary>
    public ImmutableList<Finding>? Findings { get; init; }

    public double? Share() => Windows == 0 ? null : (double)Successes / Windows;
}
