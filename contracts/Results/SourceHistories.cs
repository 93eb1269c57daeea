namespace Mpi.Contracts;

/// <summary>Everything that a manager has submitted, by kind of data.</summary>
internal sealed record SourceHistories
{
    public PortfolioHistory Reported { get; init; } = PortfolioHistory.Empty;

    /// <summary>
    /// The same structure as <see cref="Reported"/>, but its batches hold valuations instead of returns.
    /// </summary>
    public PortfolioHistory Valuations { get; init; } = PortfolioHistory.Empty;

    /// <summary>The mandates for which valuations came before any reported return.</summary>
    public ImmutableList<MandateKey> FirstValued { get; init; } = [];

    public Stored<Holdings>? Holdings { get; init; }
    public Stored<Liabilities>? Liabilities { get; init; }

    /// <summary>
    /// The latest quarter of reported returns or valuations, which are the two sources that an index can use.
    /// </summary>
    [JsonIgnore]
    public Quarter? LatestQuarter =>
        Valuations.LatestQuarter is { } valued ? Quarter.Max(valued, Reported.LatestQuarter) : Reported.LatestQuarter;
}

internal enum Frequency
{
    Daily,
    Monthly,
    Quarterly,
    Annually,
}

/// <summary>The model portfolios of all of a manager's mandates.</summary>
internal sealed record Holdings(ImmutableList<Model> Models);

/// <summary>A mandate's holdings over time.</summary>
/// <param name="Activated">
/// The day on which its first holdings were received. Null if no timeliness rule applies.
/// </param>
internal sealed record Model(MandateKey Mandate, ImmutableList<Trade> Trades, DateOnly? Activated = null);

/// <summary>
/// A model's complete holdings after the close of a day. Fee terms that are null are unchanged from the previous trade.
/// </summary>
internal sealed record Trade(DateOnly Date, ImmutableList<Position> Positions, long Submission, DateOnly Received)
{
    public double? Fee { get; init; }
    public Frequency? FeeFrequency { get; init; }

    /// <summary>How often the model is rebalanced to these weights. The instruction ends at the next trade.</summary>
    public Frequency? Rebalance { get; init; }
}

/// <summary>One instrument's weight in a model.</summary>
/// <param name="Expense">The fund's own annual charge, which is already reflected in its prices.</param>
internal sealed record Position(string Instrument, double Weight, int Line, double? Expense = null);

/// <summary>The monthly liability benchmarks of a fiduciary manager's pension schemes.</summary>
internal sealed record Liabilities(ImmutableList<SchemeBenchmark> Months);

/// <summary>A pension scheme's benchmark for one month.</summary>
internal sealed record SchemeBenchmark(
    string Reference,
    Month Month,
    double Liability,
    double? Cash = null,
    double? HedgeRatio = null
);
