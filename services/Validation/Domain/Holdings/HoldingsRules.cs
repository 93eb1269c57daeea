using Mpi.Performance;
using static Mpi.Validation.Domain.HoldingsFile;

namespace Mpi.Validation.Domain;

/// <summary>Checks each row's fees, frequencies and weight, and that the rows of a trade date agree.</summary>
internal sealed class HoldingsMustBeSound() : Rule<HoldingsFile>("unsound-holding", Severity.Error)
{
    private const double MaxAnnualRate = 0.1;

    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        file
            .AllRows.SelectMany(row => CheckRow(file, row))
            .Concat(file.Trades.SelectMany(trade => CheckTrade(file, trade)));

    private static IEnumerable<RuleViolation> CheckRow(HoldingsFile file, int row)
    {
        // The percent sign is required, because a bare 0.05 could mean 5% or 0.05% and both are real fee rates.
        foreach (var column in new[] { Fee, AccountFee, FundExpense })
        {
            if (
                file.Number(column, row) is { } rate and not 0
                && !(file.IsPercent(column, row) && rate is > 0 and <= MaxAnnualRate)
            )
                yield return new RuleViolation(
                    $"{column.Name} must be an annual rate from 0% to 10%. Write it with a % sign, such as 0.75%.",
                    row,
                    column,
                    $"{rate}"
                );
        }

        foreach (var column in new[] { FeeFrequency, Rebalance })
        {
            if (file.Name(column, row) is { } word && ReadFrequency(word) is null)
                yield return new RuleViolation(
                    $"{column.Name} is not a recognised frequency. "
                        + "Write daily, monthly, quarterly or annually, or leave it blank.",
                    row,
                    column,
                    word
                );
        }

        if (Math.Abs(file.Number(WeightColumn, row) ?? 0) > Statistics.MaxInputValue)
            yield return new RuleViolation(
                "The weight is too large. Write it as a share of the portfolio.",
                row,
                WeightColumn
            );
    }

    private static IEnumerable<RuleViolation> CheckTrade(HoldingsFile file, SubmittedTrade trade)
    {
        var weighted = trade.Rows.FindAll(row => file.Number(WeightColumn, row) != 0);
        if (!trade.Trade.Positions.Exists(position => position.Weight > 0))
            yield return new RuleViolation(
                $"The portfolio dated {trade.Trade.Date:d MMMM yyyy} holds nothing. "
                    + "Add at least one holding with a positive weight, which can be Cash.",
                trade.Rows[0],
                WeightColumn
            );
        if (
            weighted.Exists(row => file.IsPercent(WeightColumn, row))
            && weighted.FindIndex(row => !file.IsPercent(WeightColumn, row)) is >= 0 and var bare
        )
            yield return new RuleViolation(
                "This weight has no % sign, but other weights for the same date do. "
                    + "Write them all in the same format.",
                weighted[bare],
                WeightColumn
            );

        foreach (var (row, first) in trade.Lots.Conflicts)
        {
            yield return new RuleViolation(
                $"{file.Name(Instrument, row)} has another weight for the same date at {LineOf(file, first)}. "
                    + "List each instrument once per date. "
                    + "If the rows are separate lots, the date's weights must total 100%.",
                row,
                WeightColumn
            );
        }

        foreach (var column in new[] { FeeFrequency, Rebalance })
        {
            var given = trade.Rows.Where(row => file.Name(column, row) is not null);
            if (given.DistinctBy(row => ReadFrequency(file.Name(column, row))).ToList() is [_, var other, ..])
                yield return new RuleViolation(
                    $"{column.Name} differs between the rows for this date. "
                        + "It applies to the whole portfolio, so enter only one value.",
                    other,
                    column
                );
        }
    }
}

/// <summary>At least 98% of the weight outside cash must have prices.</summary>
internal sealed class InstrumentsMustHavePrices() : Rule<HoldingsFile>("unmatched-instruments", Severity.Error)
{
    public override bool CanBeWaived => true;

    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        from priced in file.Baskets
        where !priced.Basket.IsTradable && priced.Basket.Unmatched.Count > 0
        let first = priced.Basket.Unmatched[0].Position
        select new RuleViolation(
            $"Only {Percent(priced.Basket.MatchedShare)} of the weight outside cash has prices on "
                + $"{priced.Trade.Trade.Date:d MMMM yyyy}. At least 98% is required. "
                + $"{priced.Basket.DescribeUnmatched()} Correct the instrument names, "
                + "or ask the operator to add their prices.",
            file.RowOf(priced.Trade, first),
            Instrument,
            first.Instrument
        );
}

/// <summary>An instrument that is priced in another currency needs an exchange rate.</summary>
internal sealed class ListingsMustHaveAnExchangeRate() : Rule<HoldingsFile>("no-exchange-rate", Severity.Error)
{
    public override bool CanBeWaived => true;

    /// <remarks>Skips a trade with too few prices, whose own error already names the missing rate.</remarks>
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        from priced in file.Baskets
        where priced.Basket.IsTradable
        from unmatched in priced.Basket.Unmatched
        where priced.Prices.MissingRate(unmatched.Position.Instrument) is not null
        select new RuleViolation(
            $"{unmatched.Position.Instrument} {unmatched.Reason}. "
                + "Add that exchange rate, or its inverse, to the price file.",
            file.RowOf(priced.Trade, unmatched.Position),
            Instrument,
            unmatched.Position.Instrument
        );
}

/// <summary>Warns that instruments without prices were dropped and the other weights rescaled.</summary>
internal sealed class InstrumentsShouldAllHavePrices() : Rule<HoldingsFile>("rescaled-away", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        from priced in file.Baskets
        where priced.Basket.IsTradable && priced.Basket.Unmatched.Count > 0
        let first = priced.Basket.Unmatched[0].Position
        select new RuleViolation(
            $"On {priced.Trade.Trade.Date:d MMMM yyyy}, "
                + $"{priced.Basket.DescribeUnmatched()} That is {Percent(1 - priced.Basket.MatchedShare)} of the "
                + "weight outside cash. It is left out, and the remaining weights are rescaled to 100%.",
            file.RowOf(priced.Trade, first),
            Instrument,
            first.Instrument
        );
}

internal sealed class PositionShouldNotRepeat() : Rule<HoldingsFile>("repeated-row", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        Grouped(file.Trades.SelectMany(trade => trade.Lots.Copies), row => new RuleViolation(
            "The row repeats an earlier one. It is counted once. Delete the duplicate.",
            row
        ));
}

internal sealed class LotsAreAdded() : Rule<HoldingsFile>("lots-added", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        Grouped(file.Trades.SelectMany(trade => trade.Lots.Added), row => new RuleViolation(
            $"{file.Name(Instrument, row)} has several rows for this date. "
                + "They are treated as separate lots and added together.",
            row,
            WeightColumn
        ));
}

/// <summary>
/// Notes weights that total nearly 100%. The cause is usually rounding, but could be a small missing holding.
/// </summary>
internal sealed class WeightsAreRescaled() : Rule<HoldingsFile>("weights-rescaled", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file)
    {
        var totals = (file.AllPlaced ? file.Trades : []).ToDictionary(
            trade => trade.Rows[0],
            trade => trade.Trade.Positions.Sum(position => position.Weight)
        );
        return Grouped(
            totals.Keys.Where(row =>
                AllocationColumns.IsNear100Percent(totals[row]) && Math.Round(totals[row], 6) != 1
            ),
            row => new RuleViolation(
                $"The weights for this date total {Percent(totals[row])}, and are rescaled to 100%.",
                row,
                WeightColumn
            )
        );
    }
}

internal sealed class WeightsShouldTotal100() : Rule<HoldingsFile>("weights-total", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        from trade in file.AllPlaced ? file.Trades : []
        let total = trade.Trade.Positions.Sum(position => position.Weight)
        where !AllocationColumns.IsNear100Percent(total)
        select new RuleViolation(
            $"The weights for {trade.Trade.Date:d MMMM yyyy} total {Percent(total)}, and are rescaled to 100%. "
                + "Check for a missing row.",
            trade.Rows[0],
            WeightColumn,
            Percent(total)
        );
}

/// <summary>Reports one kind of <see cref="ModelFindings"/>.</summary>
internal sealed class ModelFindingsAreReported(string code, Severity severity) : Rule<HoldingsFile>(code, severity)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        file
            .PriceFindings.Where(finding => finding.Rule == Code)
            .Select(finding => new RuleViolation(finding.Message, Value: finding.Value));
}

/// <summary>Warns of a trade that was sent late, or that is too old to be used.</summary>
internal sealed class PortfolioShouldBeTradeReady() : Rule<HoldingsFile>("not-trade-ready", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        from trade in file.Trades
        let readiness = file.ReadinessOf(trade)
        where readiness is Readiness.Late or Readiness.OutOfTime
        select new RuleViolation(
            $"The portfolio dated {trade.Trade.Date:d MMMM yyyy} "
                + (readiness == Readiness.OutOfTime ? DescribeTooOld() : DescribeLate(file, trade)),
            trade.Rows[0],
            TradeDate
        );

    private static string DescribeTooOld() =>
        "is not used, because it is outside the limits on backfill. "
        + $"A model's history may go back {Timeliness.HistoryDays} days before its first file, "
        + $"and must be sent within {Timeliness.BackfillDays} days of that file.";

    private static string DescribeLate(HoldingsFile file, SubmittedTrade trade)
    {
        var model = file.Models.Find(model => model.Mandate == trade.Mandate)!;
        var consequence =
            Timeliness.ResetDate(model) == file.Today
                ? "Three portfolios have now been late within a year, so the calculation starts again today."
                : "If three portfolios are late within a year, the calculation starts again.";
        return $"was received more than {Timeliness.TradeReadyDays} days after its trade date. " + consequence;
    }
}

internal sealed class ShortsAreDropped() : Rule<HoldingsFile>("short-position", Severity.Note)
{
    public override IEnumerable<RuleViolation> Check(HoldingsFile file) =>
        Grouped(
            file.Trades.SelectMany(trade =>
                trade
                    .Trade.Positions.Where(position => position.Weight < 0)
                    .Select(position => file.RowOf(trade, position))
            ),
            row => new RuleViolation(
                $"{file.Name(Instrument, row)} is a short position. "
                    + "It is dropped, and the long positions are rescaled to 100%.",
                row,
                WeightColumn
            )
        );
}
