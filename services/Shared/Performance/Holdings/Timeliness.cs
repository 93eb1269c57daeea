namespace Mpi.Performance;

internal enum Readiness
{
    TradeReady,

    /// <summary>From before the model's activation, and within the limits on backfill.</summary>
    Backfill,

    Late,

    /// <summary>Beyond the limits on backfill, and never used.</summary>
    OutOfTime,
}

/// <summary>The rules that keep a manager from choosing its model's past with hindsight.</summary>
internal static class Timeliness
{
    public const int TradeReadyDays = 5;
    public const int HistoryDays = 366;
    public const int BackfillDays = 90;
    private const int LateBeforeReset = 3;

    public static Readiness Of(Trade trade, DateOnly? activated) =>
        activated is not { } day || trade.Received <= trade.Date.AddDays(TradeReadyDays) ? Readiness.TradeReady
        : trade.Date >= day ? Readiness.Late
        : trade.Date >= day.AddDays(-HistoryDays) && trade.Received <= day.AddDays(BackfillDays) ? Readiness.Backfill
        : Readiness.OutOfTime;

    /// <summary>The latest day on which a late portfolio came that was at least the third in a year.</summary>
    public static DateOnly? Reset(Model model)
    {
        var late = model
            .Trades.Where(trade => Of(trade, model.Activated) == Readiness.Late)
            .Select(trade => trade.Received)
            .ToList();
        return late.Where(day => late.Count(other => other <= day && other > day.AddYears(-1)) >= LateBeforeReset)
            .Max(day => (DateOnly?)day);
    }

    /// <summary>The trades that make the index. After a reset, it starts on that day with the portfolio then in force.</summary>
    public static List<Trade> Usable(Model model)
    {
        var trades = new List<Trade>();
        foreach (var trade in model.Trades.Where(trade => Of(trade, model.Activated) != Readiness.OutOfTime))
        {
            var before = trades.LastOrDefault();
            trades.Add(
                trade with
                {
                    Fee = trade.Fee ?? before?.Fee,
                    FeeFrequency = trade.FeeFrequency ?? before?.FeeFrequency,
                }
            );
        }

        return Reset(model) is { } reset
            ?
            [
                trades.FindLast(trade => trade.Date <= reset)! with
                {
                    Date = reset,
                },
                .. trades.Where(trade => trade.Date > reset),
            ]
            : trades;
    }
}
