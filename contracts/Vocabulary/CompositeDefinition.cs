namespace Mpi.Contracts;

/// <summary>
/// How portfolio returns are weighted in a composite. <see cref="Relative"/> is for fiduciary managers: schemes are
/// weighted equally and measured against their liabilities.
/// </summary>
internal enum Weighting
{
    BeginValue,
    BeginValueFlows,
    Aggregate,
    Equal,
    Relative,
}

/// <summary>
/// A range that excludes its lower bound and includes its upper bound, so that adjacent bands do not overlap. A null
/// bound is no limit.
/// </summary>
internal sealed record Band(double? Above = null, double? UpTo = null)
{
    public bool Contains(double? value) => value is not null && !(value <= Above) && !(value > UpTo);
}

/// <summary>A composite and its membership rules, from a given month. A null rule excludes no portfolio.</summary>
/// <param name="From">
/// The first month to which it applies. Null means all history, which only a composite's first definition can cover.
/// </param>
internal sealed record CompositeDefinition(string Name, Currency Currency, Month? From = null)
{
    public Weighting Weighting { get; init; }
    public string? Benchmark { get; init; }

    /// <summary>The parent composite, if this is a sub-composite. Members must also meet the parent's rules.</summary>
    public string? Within { get; init; }

    public string? Mandate { get; init; }
    public string? Objective { get; init; }
    public string? Style { get; init; }
    public string? PortfolioManager { get; init; }
    public string? Model { get; init; }

    /// <summary>The smallest value that a member may have, measured at the start of each month.</summary>
    public double? MinimumSize { get; init; }

    /// <summary>
    /// A cash flow of this share of the opening value removes its portfolio from the composite for the month.
    /// </summary>
    public double? SignificantFlow { get; init; }

    public bool AdmitsNonFeePaying { get; init; }

    /// <summary>A composite holds simulated portfolios or actual ones, never both.</summary>
    public bool Simulated { get; init; }

    public Band? TargetReturn { get; init; }
    public bool? HedgeConstrained { get; init; }
    public Band? HedgeLimit { get; init; }

    /// <summary>Whether relative returns before 2020 are differences instead of ratios (GIPS 32.A.27).</summary>
    public bool SubtractsBefore2020 { get; init; }

    /// <summary>Whether the composite is closed, and so has no members from <see cref="From"/> on.</summary>
    public bool Closed { get; init; }
}

/// <summary>
/// The attributes of a portfolio that membership rules test, from a given month. A portfolio with no profile is treated
/// as actual, discretionary and fee-paying.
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

    /// <summary>
    /// Whether this is part of another portfolio, whose value is already counted in the firm's assets.
    /// </summary>
    public bool CarveOut { get; init; }

    public bool OwnCash { get; init; }

    /// <summary>The reference of the portfolio that a carve-out is part of.</summary>
    public string? Parent { get; init; }

    /// <summary>
    /// A scheme's target over its liabilities. It decides the scheme's band, and never enters a benchmark.
    /// </summary>
    public double? TargetReturn { get; init; }

    /// <summary>The most hedging that the client allows. Null for an unconstrained scheme.</summary>
    public double? HedgeLimit { get; init; }
}
