namespace Mpi.Performance;

/// <param name="Listing">Null for cash that has no series of its own, and so earns nothing.</param>
internal sealed record BasketWeight(Listing? Listing, double Weight, double Expense);

/// <param name="Because">Follows the instrument's name.</param>
internal sealed record UnmatchedPosition(Position Position, string Because);

/// <summary>A trade's positions as they can be priced: shorts dropped, what has no price rescaled away, and the rest totalling 1.</summary>
internal sealed class Basket
{
    private const double LeastMatched = 0.98;

    /// <param name="day">The day whose prices it is bought at.</param>
    public Basket(Trade trade, PriceBook prices, DateOnly day)
    {
        var longs = trade.Positions.FindAll(position => position.Weight > 0);
        var kept = new List<BasketWeight>();
        foreach (var position in longs)
        {
            var listing = prices.Find(position.Instrument, day);
            if (listing.HasValue || IsCash(position))
                kept.Add(
                    new BasketWeight(listing.HasValue ? listing.Value : null, position.Weight, position.Expense ?? 0)
                );
            else
                Unmatched.Add(new UnmatchedPosition(position, listing.AbsentBecause));

            if (IsCash(position) && !listing.HasValue && listing.AbsentBecause != PriceBook.NoSeries)
                CashEarnsNothingBecause = listing.AbsentBecause;
        }

        var total = kept.Sum(held => held.Weight);
        var outsideCash = longs.Where(position => !IsCash(position)).Sum(position => position.Weight);
        Weights = kept.ConvertAll(held => held with { Weight = held.Weight / total });
        Matched =
            Unmatched.Count == 0 ? 1 : Math.Round(1 - (Unmatched.Sum(one => one.Position.Weight) / outsideCash), 10);
    }

    public List<BasketWeight> Weights { get; }

    public List<UnmatchedPosition> Unmatched { get; } = [];

    /// <summary>Why a series for Cash exists and cannot be used, if that is so.</summary>
    public string? CashEarnsNothingBecause { get; }

    /// <summary>The share of the weight outside cash that has prices.</summary>
    public double Matched { get; }

    public bool IsReady => Matched >= LeastMatched && Weights.Count > 0;

    /// <summary>One sentence for each instrument that has no price.</summary>
    public string DescribeUnmatched() =>
        string.Join(" ", Unmatched.Select(one => $"{one.Position.Instrument} {one.Because}."));

    private static bool IsCash(Position position) => Names.Match(position.Instrument, "Cash");
}
