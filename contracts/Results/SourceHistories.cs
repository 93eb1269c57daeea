namespace Mpi.Contracts;

/// <summary>All that a manager has sent, by source.</summary>
internal sealed record SourceHistories
{
    public PortfolioHistory Reported { get; init; } = PortfolioHistory.Empty;

    /// <summary>Its pages hold valuations instead of returns.</summary>
    public PortfolioHistory Valuations { get; init; } = PortfolioHistory.Empty;

    /// <summary>The mandates for which valuations came before any reported return.</summary>
    public ImmutableList<MandateKey> FirstValued { get; init; } = [];

    public Stored<Holdings>? Holdings { get; init; }
    public Stored<Liabilities>? Liabilities { get; init; }

    /// <summary>How far the sources that can feed an index have come.</summary>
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

internal sealed record Holdings(ImmutableList<Model> Models);

/// <summary>A mandate's holdings over time.</summary>
/// <param name="Activated">The day on which its first holdings came. Null where no rule of timeliness applies.</param>
internal sealed record Model(MandateKey Mandate, ImmutableList<Trade> Trades, DateOnly? Activated = null);

/// <summary>The whole portfolio after the close of a day. Terms that are null stay as they were.</summary>
internal sealed record Trade(DateOnly Date, ImmutableList<Position> Positions, long Submission, DateOnly Received)
{
    public double? Fee { get; init; }
    public Frequency? FeeFrequency { get; init; }

    /// <summary>A standing instruction to go back to these weights. It ends at the next trade.</summary>
    public Frequency? Rebalance { get; init; }
}

/// <param name="Expense">The fund's own annual charge, which its prices already bear.</param>
internal sealed record Position(string Instrument, double Weight, int Line, double? Expense = null);

internal sealed record Liabilities(ImmutableList<SchemeBenchmark> Months);

/// <summary>A pension scheme's benchmark for one month.</summary>
internal sealed record SchemeBenchmark(
    string Reference,
    Month Month,
    double Liability,
    double? Cash = null,
    double? HedgeRatio = null
);
