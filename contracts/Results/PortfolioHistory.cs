namespace Mpi.Contracts;

/// <summary>A manager's portfolio returns as they now stand, in one page per quarter, so a file touches only its own months.</summary>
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

/// <param name="FirstSent">The quarter of the submission that first held it.</param>
/// <param name="Mandate">Where it was in its last month, as a position in <see cref="PortfolioHistory.TakeOns"/>.</param>
[JsonConverter(typeof(KnownPortfolioConverter))]
internal readonly record struct KnownPortfolio(string Reference, Quarter FirstSent, Month LastMonth, int Mandate);

/// <summary>A change to a history: an accepted file, or an operator's retraction.</summary>
internal sealed record HistoryStep(FileValidationResult? File = null, RowsRetracted? Retraction = null);
