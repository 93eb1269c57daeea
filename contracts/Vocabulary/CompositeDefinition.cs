namespace Mpi.Contracts;

/// <summary>
/// How members' returns make the composite's. Relative is the fiduciary manager's: equal, and against each scheme's liabilities.
/// </summary>
internal enum Weighting
{
    BeginValue,
    BeginValueFlows,
    Aggregate,
    Equal,
    Relative,
}

/// <summary>Open below and closed above, so that neighbouring bands share no value.</summary>
internal sealed record Band(double? Above = null, double? UpTo = null)
{
    public bool Holds(double? value) => value is not null && !(value <= Above) && !(value > UpTo);
}

/// <summary>A composite and its rules of membership, from a month on. A rule that is null admits everyone.</summary>
/// <param name="From">Null for all history, which only a composite's first definition can cover.</param>
internal sealed record CompositeDefinition(string Name, Currency Currency, Month? From = null)
{
    public Weighting Weighting { get; init; }
    public string? Benchmark { get; init; }

    /// <summary>The composite of which this is a sub-composite, and whose rules a member must also meet.</summary>
    public string? Within { get; init; }

    public string? Mandate { get; init; }
    public string? Objective { get; init; }
    public string? Style { get; init; }
    public string? PortfolioManager { get; init; }
    public string? Model { get; init; }

    /// <summary>Measured at the start of each month.</summary>
    public double? MinimumSize { get; init; }

    /// <summary>A flow of this share of the opening value takes its portfolio out for the month.</summary>
    public double? SignificantFlow { get; init; }

    public bool AdmitsNonFeePaying { get; init; }

    /// <summary>A composite holds simulated portfolios or actual ones, never both.</summary>
    public bool Simulated { get; init; }

    public Band? TargetReturn { get; init; }
    public bool? HedgeConstrained { get; init; }
    public Band? HedgeLimit { get; init; }

    /// <summary>Whether relative returns before 2020 are differences instead of ratios (GIPS 32.A.27).</summary>
    public bool SubtractsBefore2020 { get; init; }

    /// <summary>Whether it has no members from this month on.</summary>
    public bool Closed { get; init; }
}

/// <summary>
/// What composites' rules look at in a portfolio, from a month on. One with no profile is actual, discretionary and fee-paying.
/// </summary>
internal sealed record Profile(string Reference, Month? From = null)
{
    public string? Objective { get; init; }
    public string? Style { get; init; }
    public string? PortfolioManager { get; init; }
    public string? Model { get; init; }
    public bool Discretionary { get; init; } = true;
    public bool FeePaying { get; init; } = true;
    public bool Simulated { get; init; }

    /// <summary>Part of another portfolio, whose value already counts in the firm's assets.</summary>
    public bool CarveOut { get; init; }

    public bool OwnCash { get; init; }

    /// <summary>The reference of the portfolio that a carve-out is part of.</summary>
    public string? Parent { get; init; }

    /// <summary>A scheme's target over its liabilities. It decides the scheme's band, and never enters a benchmark.</summary>
    public double? TargetReturn { get; init; }

    /// <summary>The most that the client lets be hedged. Null for an unconstrained scheme.</summary>
    public double? HedgeLimit { get; init; }
}
