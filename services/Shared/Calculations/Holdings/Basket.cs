namespace Mpi.Calculations;

/// <summary>A trade's positions as they can be priced: shorts dropped, what has no price rescaled away, and the rest totalling 1.</summary>
internal sealed class Basket
{
    private const double LeastMatched = 0.98;

    public Basket(Trade trade, Currency currency, ReferenceTable prices)
    {
        var longs = trade.Positions.Where(position => position.Weight > 0)
            .Select(position => (Position: position, Series: PriceLine.Match(position.Instrument, currency, trade.Date, prices))).ToList();
        var kept = longs.FindAll(held => held.Series is not null || IsCash(held.Position));
        var (total, risky) =
            (kept.Sum(held => held.Position.Weight), longs.Where(held => !IsCash(held.Position)).Sum(held => held.Position.Weight));

        Unmatched = [.. longs.Except(kept).Select(held => held.Position)];
        Matched = Unmatched.Count == 0 ? 1 : Math.Round(1 - (Unmatched.Sum(position => position.Weight) / risky), 10);
        Weights = kept.ConvertAll(held => (held.Series, held.Position.Weight / total, held.Position.Expense ?? 0));
    }

    /// <summary>Cash that has no series of its own has a null one, and earns nothing.</summary>
    public List<(string? Series, double Weight, double Expense)> Weights { get; }

    public List<Position> Unmatched { get; }

    /// <summary>The share of the weight outside cash that has prices.</summary>
    public double Matched { get; }

    public bool IsReady => Matched >= LeastMatched && Weights.Count > 0;

    private static bool IsCash(Position position) => Names.Match(position.Instrument, "Cash");
}
