namespace Mpi.Contracts;

/// <summary>
/// References to a manager's own reports (model returns and composites), and to the data behind them.
/// </summary>
internal sealed record ManagerReports(
    Stored<SourceHistories> Sources,
    Stored<ModelResults>? Models = null,
    Stored<CompositeResults>? Composites = null
);

internal sealed record ModelResults(ImmutableList<ModelReturns> Models);

/// <summary>Holdings-based returns. They are model returns, of grade C, and never enter an index.</summary>
/// <param name="Flags">Notes on resets, unused trades and doubtful prices.</param>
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

/// <summary>A model's return for one month, compared with the mandate's actual return.</summary>
/// <param name="FundExpenses">The effect of the funds' own charges in the month, estimated from daily weights.</param>
/// <param name="Reported">The mandate's return from its reported returns or valuations.</param>
/// <param name="Gap">Whether the model return and the mandate's return are too far apart.</param>
internal sealed record ModelMonth(
    Month Month,
    double Return,
    double FundExpenses,
    double? Reported = null,
    bool Gap = false
);

/// <summary>The reports of all of a manager's composites.</summary>
/// <param name="Unassigned">
/// Fee-paying discretionary portfolios that met no composite's definition in their latest full month.
/// </param>
internal sealed record CompositeResults(ImmutableList<CompositeReport> Composites, ImmutableList<string> Unassigned);

/// <summary>One composite's monthly and annual results.</summary>
/// <param name="Definition">The composite's latest definition.</param>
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

/// <summary>A composite's returns for one month.</summary>
/// <param name="Assets">The members' closing value.</param>
internal sealed record CompositeMonth(Month Month, double Net, double Gross, int Portfolios, double Assets)
{
    public double? Benchmark { get; init; }

    /// <summary>The return relative to the schemes' liabilities.</summary>
    public double? Relative { get; init; }

    /// <summary>The return relative to the schemes' hedge-adjusted benchmarks.</summary>
    public double? HedgeAdjusted { get; init; }
}

/// <summary>
/// One row of the breakdown for a GIPS verifier: a member of the composite, or a portfolio that meets the definition
/// but is left out for the month.
/// </summary>
/// <param name="Opening">
/// Null, as is <paramref name="Closing"/>, where a portfolio that is left out has no valuation.
/// </param>
internal sealed record MemberMonth(Month Month, string Reference, double? Opening = null, double? Closing = null)
{
    public double? Weight { get; init; }
    public double? Net { get; init; }
    public double? Gross { get; init; }
    public double? Relative { get; init; }
    public double? HedgeAdjusted { get; init; }
    public string? LeftOutBecause { get; init; }
}

/// <summary>
/// A composite's results for consecutive months within one calendar year. Counts and assets are as at the period's end.
/// </summary>
internal sealed record CompositeYear(Month From, Month To, double Net, double Gross, int Portfolios, double Assets)
{
    public double? Benchmark { get; init; }
    public double? Relative { get; init; }
    public double? HedgeAdjusted { get; init; }
    public double? FirmAssets { get; init; }
    public Dispersion? Dispersion { get; init; }

    /// <summary>
    /// The annualised standard deviation over the three years to the period's end. It uses relative returns if there
    /// are any, and otherwise gross returns.
    /// </summary>
    public double? Deviation { get; init; }

    public double? BenchmarkDeviation { get; init; }

    /// <summary>
    /// The composite's share of the firm's assets. Null for a simulated composite, which is not part of them.
    /// </summary>
    public double? ShareOfFirm(CompositeDefinition composite) =>
        FirmAssets > 0 && !composite.Simulated ? Assets / FirmAssets : null;
}

/// <summary>
/// Internal dispersion: the spread of the annual returns of the portfolios that were members all year.
/// </summary>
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
