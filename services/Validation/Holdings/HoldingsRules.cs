using Mpi.Calculations;
using static Mpi.Validation.HoldingsFile;

namespace Mpi.Validation;

internal sealed class HoldingsMustBeSound() : Rule<HoldingsFile>("unsound-holding", Severity.Error)
{
    private const double HighestCharge = 0.1;

    public override IEnumerable<Remark> Check(HoldingsFile file) =>
        file.AllRows.SelectMany(row => OfRow(file, row)).Concat(file.Trades.SelectMany(trade => OfTrade(file, trade)));

    private static IEnumerable<Remark> OfRow(HoldingsFile file, int row)
    {
        // A bare 0.05 could be 5% or 0.05%, and both are charged.
        foreach (var column in new[] { Fee, AccountFee, FundExpense })
        {
            if (file.Number(column, row) is { } rate and not 0 && !(file.IsPercent(column, row) && rate is > 0 and <= HighestCharge))
                yield return new Remark("Write an annual rate from 0% to 10%, with its % sign.", row, column, $"{rate}");
        }

        foreach (var column in new[] { FeeFrequency, Rebalance })
        {
            if (file.Name(column, row) is { } word && ReadFrequency(word) is null)
                yield return new Remark("Write daily, monthly, quarterly or annually, or leave it blank.", row, column, word);
        }

        if (Math.Abs(file.Number(Share, row) ?? 0) > Statistics.Largest)
            yield return new Remark("The weight is too large. Write it as a share of the portfolio.", row, Share);
    }

    private static IEnumerable<Remark> OfTrade(HoldingsFile file, SentTrade trade)
    {
        var weighted = trade.Rows.FindAll(row => file.Number(Share, row) != 0);
        if (!trade.Trade.Positions.Exists(position => position.Weight > 0))
            yield return new Remark(
                $"The portfolio of {trade.Trade.Date:d MMMM yyyy} holds nothing. Give it Cash at least.", trade.Rows[0], Share);
        if (weighted.Exists(row => file.IsPercent(Share, row))
            && weighted.FindIndex(row => !file.IsPercent(Share, row)) is >= 0 and var bare)
            yield return new Remark(
                "Other weights of this date have a % sign, and this has none. Write them all one way.", weighted[bare], Share);

        foreach (var same in trade.Rows.GroupBy(row => file.Name(Instrument, row)))
        {
            foreach (var row in same.Where(row => file.Number(Share, row) != file.Number(Share, same.First())))
                yield return new Remark(
                    $"{same.Key} has another weight at {LineOf(file, same.First())}. Give it once for each date.", row, Share);
        }

        foreach (var column in new[] { FeeFrequency, Rebalance })
        {
            var given = trade.Rows.Where(row => file.Name(column, row) is not null);
            if (given.DistinctBy(row => ReadFrequency(file.Name(column, row))).ToList() is [_, var other, ..])
                yield return new Remark(
                    $"{column.Name} differs between this date's rows. It is the whole portfolio's; give it once.", other, column);
        }
    }
}

internal sealed class InstrumentsMustHavePrices() : Rule<HoldingsFile>("unmatched-instruments", Severity.Error)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) =>
        from found in Unmatched(file)
        where !found.Basket.IsReady
        select new Remark(
            $"Only {Percent(found.Basket.Matched)} of the weight outside cash has prices on {found.Trade.Trade.Date:d MMMM yyyy}, "
                + $"and 98% must. There are none for {found.Names}. Correct the names, or ask for their prices to be filed.",
            file.RowOf(found.Trade, found.Basket.Unmatched[0]), Instrument, found.Basket.Unmatched[0].Instrument);

    public static IEnumerable<(SentTrade Trade, Basket Basket, string Names)> Unmatched(HoldingsFile file) =>
        file.Prices is not { } prices ? [] :
        from trade in file.Fresh
        let basket = new Basket(trade.Trade, trade.Mandate.Currency, prices)
        where basket.Unmatched.Count > 0
        select (trade, basket, string.Join(", ", basket.Unmatched.Select(position => position.Instrument)));
}

internal sealed class InstrumentsShouldAllHavePrices() : Rule<HoldingsFile>("rescaled-away", Severity.Warning)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) =>
        from found in InstrumentsMustHavePrices.Unmatched(file)
        where found.Basket.IsReady
        select new Remark(
            $"There are no prices for {found.Names} on {found.Trade.Trade.Date:d MMMM yyyy}. "
                + $"That is {Percent(1 - found.Basket.Matched)} of the weight outside cash, and the rest is rescaled to 100%.",
            file.RowOf(found.Trade, found.Basket.Unmatched[0]), Instrument, found.Basket.Unmatched[0].Instrument);
}

internal sealed class PositionShouldNotRepeat() : Rule<HoldingsFile>("repeated-row", Severity.Warning)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) => Grouped(
        file.Trades.SelectMany(
            trade => trade.Rows.GroupBy(row => (file.Name(Instrument, row), file.Number(Share, row))).SelectMany(same => same.Skip(1))),
        row => new Remark("The row repeats an earlier one. It is counted once; delete it.", row));
}

internal sealed class WeightsShouldTotal100() : Rule<HoldingsFile>("weights-total", Severity.Warning)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) =>
        from trade in file.AllPlaced ? file.Trades : []
        let total = trade.Trade.Positions.Sum(position => position.Weight)
        where !Breakdown.IsWhole(total)
        select new Remark(
            $"The weights of {trade.Trade.Date:d MMMM yyyy} total {Percent(total)}, and are rescaled to 100%. Check for a missing row.",
            trade.Rows[0], Share, Percent(total));
}

internal sealed class PricesShouldBeBeyondDoubt() : Rule<HoldingsFile>("price-in-doubt", Severity.Warning)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) => file.Prices is not { } prices ? [] :
        from model in file.Models
        let since = file.Fresh.Where(trade => trade.Mandate == model.Mandate).Min(trade => (DateOnly?)trade.Trade.Date)
        from doubt in PriceFlag.Summary(new ModelIndex(model, prices).Flags.Where(flag => flag.To >= since))
        select new Remark(file.Models.Count == 1 ? doubt.Words : $"{model.Mandate}: {doubt.Words}", Value: doubt.Series);
}

internal sealed class PortfolioShouldBeTradeReady() : Rule<HoldingsFile>("not-trade-ready", Severity.Warning)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) =>
        from trade in file.Trades
        let readiness = file.ReadinessOf(trade)
        where readiness is Readiness.Late or Readiness.OutOfTime
        let resets = Timeliness.Reset(file.Models.Find(model => model.Mandate == trade.Mandate)!) == file.Today
        select new Remark(
            $"The portfolio of {trade.Trade.Date:d MMMM yyyy} " + (readiness == Readiness.OutOfTime
                ? $"is not used. History may go back {Timeliness.HistoryDays} days from a model's first file, and must come within "
                    + $"{Timeliness.BackfillDays} days of it."
                : $"came more than {Timeliness.TradeReadyDays} days after its trade. " + (resets
                    ? "With three late in a year, the calculation starts again today."
                    : "After three late in a year, the calculation starts again.")),
            trade.Rows[0], TradeDate);
}

internal sealed class ShortsAreDropped() : Rule<HoldingsFile>("short-position", Severity.Note)
{
    public override IEnumerable<Remark> Check(HoldingsFile file) => Grouped(
        file.AllRows.Where(row => file.Number(Share, row) < 0),
        row => new Remark(
            $"{file.Name(Instrument, row)} is short. It is dropped, and the long positions are rescaled to 100%.", row, Share));
}
