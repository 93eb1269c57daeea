namespace Mpi.Performance;

/// <param name="FundExpenses">
/// What the funds' own charges took since the level before, as a share of the value. It is not deducted again.
/// </param>
internal readonly record struct ModelLevel(DateOnly Date, double Level, double FundExpenses);

/// <summary>The unitised total return index of a model. Each day it drifts with prices, then pays fees, then trades at the close.</summary>
internal sealed class ModelIndex
{
    private const double BaseLevel = 100;
    private const double MostWeightAtOldPrices = 0.02;

    private readonly ReferenceTable table;
    private readonly PriceBook prices;
    private readonly PriceFlagLog log = new();
    private List<Holding> held = [];
    private double level = BaseLevel;
    private DateOnly paidUpTo;

    // The latest trade, whose fee and rebalancing instruction hold until the next.
    private (Trade Terms, Basket Basket)? standing;

    public ModelIndex(Model model, ReferenceTable table)
    {
        this.table = table;
        prices = new PriceBook(table, model.Mandate.Currency);
        var trades = Timeliness
            .Usable(model)
            .Where(trade => trade.Date <= table.Dates.Max)
            .ToDictionary(trade => trade.Date);
        if (trades.Count == 0)
            return;

        var start = paidUpTo = trades.Keys.Min();
        var priceDates = new Queue<DateOnly>(table.Dates.Where(day => day > start));
        foreach (var day in priceDates.Union(trades.Keys).Order().ToList())
        {
            if (priceDates.TryPeek(out var first) && first == day)
                priceDates.Dequeue();

            Close(day, priceDates.TryPeek(out var next) ? next : null, trades.GetValueOrDefault(day));
            if (Unready is not null || Absurd is not null || level == 0)
                break;
        }
    }

    public List<ModelLevel> Levels { get; } = [];

    public List<PriceFlag> Flags => log.Flags;

    /// <summary>Each trade that was reached, as it could be priced.</summary>
    public List<(Trade Trade, Basket Basket)> Trades { get; } = [];

    /// <summary>The days on which over 2% of the weight was valued at old prices.</summary>
    public Dictionary<DateOnly, OldPrices> OldPrices { get; } = [];

    /// <summary>The trade at which the index stops, because too little of it has prices.</summary>
    public Trade? Unready { get; private set; }

    /// <summary>The day on which the index stops, because its level is one that only wrong prices could give.</summary>
    public DateOnly? Absurd { get; private set; }

    private IEnumerable<PriceLine> HeldLines => held.SelectMany(holding => holding.Listing?.Lines ?? []);

    private void Close(DateOnly day, DateOnly? nextPrice, Trade? traded)
    {
        var priced = table.Dates.Contains(day);
        var expenses = ExpensesUpTo(day);
        if (standing?.Terms is { } terms)
        {
            level = held.Sum(holding => holding.Value(day));

            // A fee is also settled when its terms change, so that the old ones cover the days that were under them.
            var frequency = terms.FeeFrequency ?? Frequency.Daily;
            if (Ends(frequency))
                PayFee(terms, frequency.LastDay(day));
            else if (traded is not null && (traded.Fee, traded.FeeFrequency) != (terms.Fee, terms.FeeFrequency))
                PayFee(terms, day);
        }

        var isWrittenOff = held.Count > 0 && held.TrueForAll(holding => holding.Listing?.On(day) == 0);
        if (!isWrittenOff && level is not (> 1e-100 and < 1e100))
        {
            Absurd = day;
            return;
        }

        // Markets are shut at weekends, so Friday's prices are then no assumption.
        var needsPrices =
            priced
            || day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)
            || !table.Dates.Contains(Friday(day));
        if (needsPrices)
            log.Check(day, HeldLines);

        var oldBeforeTrading = SeriesAtOldPrices(day);
        if (traded is not null)
        {
            standing = (traded, new Basket(traded, prices, day));
            Trades.Add(standing.Value);
        }

        var (latest, basket) = standing!.Value;
        if (!basket.IsReady)
        {
            Unready = traded;
            return;
        }

        var trades = !isWrittenOff && (traded is not null || (latest.Rebalance is { } every && Ends(every)));
        if (trades)
            Buy(basket, day);
        if (trades && needsPrices)
            log.Check(day, HeldLines);
        if (oldBeforeTrading is not null)
            OldPrices[day] = new OldPrices(
                oldBeforeTrading,
                WereTraded: trades,
                AreStillHeld: SeriesAtOldPrices(day) is not null
            );
        if (priced || Levels.Count == 0)
            Levels.Add(new ModelLevel(day, level, expenses));

        bool Ends(Frequency frequency) => priced && frequency.EndsOn(day, nextPrice);
    }

    private static DateOnly Friday(DateOnly weekend) =>
        weekend.AddDays(weekend.DayOfWeek == DayOfWeek.Saturday ? -1 : -2);

    /// <returns>Null unless they weigh over 2%.</returns>
    private string? SeriesAtOldPrices(DateOnly day)
    {
        var old = held.FindAll(holding => holding.Listing?.IsOldOn(day) == true);
        return Math.Round(old.Sum(holding => holding.Value(day)) / level, 10) > MostWeightAtOldPrices
            ? string.Join(
                ", ",
                old.SelectMany(holding => holding.Listing!.Lines)
                    .Where(line => line.IsOldOn(day))
                    .Select(line => line.Name)
                    .Distinct()
            )
            : null;
    }

    private void PayFee(Trade terms, DateOnly through)
    {
        var kept = 1 - ((terms.Fee ?? 0) * (terms.FeeFrequency ?? Frequency.Daily).Years(paidUpTo, through));
        (level, paidUpTo) = (level * kept, through > paidUpTo ? through : paidUpTo);
        held = held.ConvertAll(holding => holding with { Units = holding.Units * kept });
    }

    /// <summary>Each fund's annual charge, by its weight at the close before, for the calendar days since.</summary>
    private double ExpensesUpTo(DateOnly day)
    {
        if (!held.Exists(holding => holding.Expense != 0))
            return 0;

        // A trade on a day without prices may have bought an instrument that had none at the level before.
        var before = Levels[^1].Date;
        var since = standing!.Value.Terms.Date > before ? standing.Value.Terms.Date : before;
        var rate =
            held.Sum(holding => holding.Value(since) * holding.Expense) / held.Sum(holding => holding.Value(since));
        return rate * (day.DayNumber - before.DayNumber) / CalendarPeriods.DaysInYear;
    }

    /// <summary>Rebalancing cannot buy what has been written off, so the other weights are then rescaled.</summary>
    private void Buy(Basket basket, DateOnly day)
    {
        var buyable = basket.Weights.FindAll(weight => weight.Listing?.On(day) != 0);
        var total = buyable.Count == basket.Weights.Count ? 1 : buyable.Sum(weight => weight.Weight);
        held = buyable.ConvertAll(weight => new Holding(
            weight.Listing,
            level * weight.Weight / total / (weight.Listing?.On(day) ?? 1),
            weight.Expense
        ));
    }

    /// <param name="Listing">Null for cash that earns nothing.</param>
    private readonly record struct Holding(Listing? Listing, double Units, double Expense)
    {
        public double Value(DateOnly day) => Units * (Listing?.On(day) ?? 1);
    }
}

/// <summary>Holdings whose prices were more than seven days old on a day.</summary>
/// <param name="Series">Their names.</param>
/// <param name="WereTraded">Whether the model traded at those prices.</param>
/// <param name="AreStillHeld">Whether they still weighed over 2% after the day's close.</param>
internal sealed record OldPrices(string Series, bool WereTraded, bool AreStillHeld);
