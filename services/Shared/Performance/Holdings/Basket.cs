namespace Mpi.Performance;

/// <summary>One priced position of a <see cref="Basket"/>, with its weight and its fund's annual charge.</summary>
/// <param name="Listing">Null for cash that has no price series, and so earns nothing.</param>
internal sealed record BasketWeight(string Instrument, Listing? Listing, double Weight, double Expense);

/// <summary>A position for which there is no usable price.</summary>
/// <param name="Reason">The reason, as the rest of a sentence that starts with the instrument's name.</param>
internal sealed record UnmatchedPosition(Position Position, string Reason);

/// <summary>
/// A trade's positions matched to prices. Short positions and those without a price are dropped, and the remaining
/// weights are rescaled to total 1 (docs/returns.md).
/// </summary>
internal sealed class Basket
{
    private const double MinMatchedShare = 0.98;

    /// <param name="day">The day at whose prices the positions are bought.</param>
    public Basket(Trade trade, ListingFinder prices, DateOnly day)
    {
        var longs = trade.Positions.FindAll(position => position.Weight > 0);
        var priced = new List<BasketWeight>();
        foreach (var position in longs)
        {
            var listing = prices.Find(position.Instrument, day);
            if (listing.HasValue || IsCash(position))
                priced.Add(
                    new BasketWeight(
                        position.Instrument,
                        listing.HasValue ? listing.Value : null,
                        position.Weight,
                        position.Expense ?? 0
                    )
                );
            else
                Unmatched.Add(new UnmatchedPosition(position, listing.AbsentBecause));

            if (IsCash(position) && !listing.HasValue && listing.AbsentBecause != ListingFinder.NoSeries)
                CashEarnsNothingBecause = listing.AbsentBecause;
        }

        var total = priced.Sum(holding => holding.Weight);
        var nonCashWeight = longs.Where(position => !IsCash(position)).Sum(position => position.Weight);
        Weights = priced.ConvertAll(holding => holding with { Weight = holding.Weight / total });
        MatchedShare =
            Unmatched.Count == 0
                ? 1
                : Math.Round(1 - (Unmatched.Sum(unmatched => unmatched.Position.Weight) / nonCashWeight), 10);
    }

    public List<BasketWeight> Weights { get; }

    public List<UnmatchedPosition> Unmatched { get; } = [];

    /// <summary>If a price series for Cash exists but cannot be used, the reason. Otherwise null.</summary>
    public string? CashEarnsNothingBecause { get; }

    /// <summary>The share of the non-cash weight that has prices.</summary>
    public double MatchedShare { get; }

    /// <summary>Whether the basket can be bought: at least 98% of its non-cash weight has prices.</summary>
    public bool IsTradable => MatchedShare >= MinMatchedShare && Weights.Count > 0;

    /// <summary>One sentence for each instrument that has no price.</summary>
    public string DescribeUnmatched() =>
        string.Join(" ", Unmatched.Select(unmatched => $"{unmatched.Position.Instrument} {unmatched.Reason}."));

    private static bool IsCash(Position position) => Names.Match(position.Instrument, "Cash");
}
