namespace Mpi.Performance;

/// <summary>How promptly a model's trade was received.</summary>
internal enum Readiness
{
    /// <summary>Received within five days of the trade date, or the model has no activation date.</summary>
    TradeReady,

    /// <summary>Dated before the model's activation, and within the limits on backfill.</summary>
    Backfill,

    /// <summary>Dated on or after activation, and received more than five days after the trade date.</summary>
    Late,

    /// <summary>Beyond the limits on backfill, and never used.</summary>
    OutOfTime,
}

/// <summary>
/// The time limits on submitting a model's trades. They stop a manager from choosing the model's history with hindsight
/// (docs/returns.md).
/// </summary>
internal static class Timeliness
{
    /// <summary>How many days after its date a trade may be received without being late.</summary>
    public const int TradeReadyDays = 5;

    /// <summary>How many days before activation a backfilled trade may be dated.</summary>
    public const int HistoryDays = 366;

    /// <summary>How many days after activation a backfilled trade may be received.</summary>
    public const int BackfillDays = 90;

    private const int LateTradesBeforeReset = 3;

    public static Readiness Of(Trade trade, DateOnly? activated)
    {
        if (activated is not { } activation || trade.Received <= trade.Date.AddDays(TradeReadyDays))
            return Readiness.TradeReady;
        if (trade.Date >= activation)
            return Readiness.Late;

        var isWithinLimits =
            trade.Date >= activation.AddDays(-HistoryDays) && trade.Received <= activation.AddDays(BackfillDays);
        return isWithinLimits ? Readiness.Backfill : Readiness.OutOfTime;
    }

    /// <summary>
    /// The day on which the index restarts: the latest day on which a late trade arrived that was at least the third
    /// within a year. Null if there is no such day.
    /// </summary>
    public static DateOnly? ResetDate(Model model)
    {
        var lateArrivals = model
            .Trades.Where(trade => Of(trade, model.Activated) == Readiness.Late)
            .Select(trade => trade.Received)
            .ToList();
        return lateArrivals
            .Where(day =>
                lateArrivals.Count(other => other <= day && other > day.AddYears(-1)) >= LateTradesBeforeReset
            )
            .Max(day => (DateOnly?)day);
    }

    /// <summary>
    /// The trades from which the index is calculated. After a reset, the index starts on the reset day with the
    /// portfolio that was then in force.
    /// </summary>
    public static List<Trade> UsableTrades(Model model)
    {
        var trades = new List<Trade>();
        foreach (var trade in model.Trades.Where(trade => Of(trade, model.Activated) != Readiness.OutOfTime))
        {
            // A trade that states no fee keeps the fee of the previous trade.
            var previous = trades.LastOrDefault();
            trades.Add(
                trade with
                {
                    Fee = trade.Fee ?? previous?.Fee,
                    FeeFrequency = trade.FeeFrequency ?? previous?.FeeFrequency,
                }
            );
        }

        if (ResetDate(model) is not { } reset)
            return trades;

        var inForce = trades.FindLast(trade => trade.Date <= reset)! with { Date = reset };
        return [inForce, .. trades.Where(trade => trade.Date > reset)];
    }
}
