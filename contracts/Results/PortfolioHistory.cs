namespace Mpi.Contracts;

/// <summary>
/// A manager's current portfolio returns, stored as one batch (a blob) per quarter so that a file rewrites only the
/// quarters it contains.
/// </summary>
/// <param name="Pages">The hash of each quarter's batch.</param>
internal sealed record PortfolioHistory(
    ImmutableSortedDictionary<Quarter, string> Pages,
    ImmutableList<TakeOn> TakeOns,
    Stored<PortfolioList>? Roster = null,
    Quarter? LatestQuarter = null
)
{
    public static readonly PortfolioHistory Empty = new(ImmutableSortedDictionary<Quarter, string>.Empty, []);
}

/// <summary>The quarter of a mandate's first submission.</summary>
internal sealed record TakeOn(MandateKey Mandate, Quarter Quarter);

/// <summary>Every portfolio that a manager has sent, in order of reference.</summary>
internal sealed record PortfolioList(ImmutableArray<KnownPortfolio> Portfolios);

/// <summary>One portfolio in a <see cref="PortfolioList"/>.</summary>
/// <param name="FirstSent">The quarter of the submission that first held it.</param>
/// <param name="Mandate">
/// The portfolio's mandate in its last month, as an index into <see cref="PortfolioHistory.TakeOns"/>.
/// </param>
[JsonConverter(typeof(KnownPortfolioConverter))]
internal readonly record struct KnownPortfolio(string Reference, Quarter FirstSent, Month LastMonth, int Mandate);

/// <summary>A change to a history: an accepted file, or an operator's retraction or rename.</summary>
internal sealed record HistoryStep(FileValidationResult? File = null, RowsRetracted? Retraction = null)
{
    public MandateRenamed? Rename { get; init; }
}
