namespace Mpi.Performance;

/// <summary>A model's index level at the close of one day.</summary>
/// <param name="FundExpenses">
/// The underlying funds' charges since the previous level, as a share of the value. Fund prices already bear these
/// charges, so they are reported and not deducted again.
/// </param>
internal readonly record struct ModelLevel(DateOnly Date, double Level, double FundExpenses);

/// <summary>Calculates a model portfolio's total return index from its trades and its instruments' prices.</summary>
/// <remarks>
/// The index starts at 100 on the first trade date. Each day the holdings are revalued, then any fee is paid, then any
/// trade is made at the close. See docs/returns.md.
/// </remarks>
internal sealed class ModelIndex
{
    private const double BaseLevel = 100;
    private const double MaxStaleWeight = 0.02;

    private readonly ReferenceTable table;
    private readonly ListingFinder prices;
    private readonly PriceFlagLog flagLog = new();
    private readonly ModelAttribution? attribution;
    private List<Holding> holdings = [];
    private double level = BaseLevel;
    private DateOnly feePaidThrough;
    private DateOnly previousDay;

    // The latest trade. Its fee and rebalancing instruction apply until the next trade.
    private (Trade Terms, Basket Basket)? currentTrade;

    /// <param name="attribution">If given, it is told each holding's weights, gains and expenses.</param>
    public ModelIndex(Model model, ReferenceTable table, ModelAttribution? attribution = null)
    {
        this.table = table;
        this.attribution = attribution;
        prices = new ListingFinder(table, model.Mandate.Currency);
        var trades = Timeliness
            .UsableTrades(model)
            .Where(trade => trade.Date <= table.Dates.Max)
            .ToDictionary(trade => trade.Date);
        if (trades.Count == 0)
            return;

        var start = trades.Keys.Min();
        feePaidThrough = start;
        var priceDates = new Queue<DateOnly>(table.Dates.Where(day => day > start));
        foreach (var day in priceDates.Union(trades.Keys).Order().ToList())
        {
            if (priceDates.TryPeek(out var first) && first == day)
                priceDates.Dequeue();

            DateOnly? nextPriceDate = priceDates.TryPeek(out var next) ? next : null;
            ProcessDay(day, nextPriceDate, trades.GetValueOrDefault(day));
            if (UnpricedTrade is not null || ImplausibleLevelDate is not null || level == 0)
                break;
        }
    }

    public List<ModelLevel> Levels { get; } = [];

    public List<PriceFlag> Flags => flagLog.Flags;

    /// <summary>Each trade that the calculation reached, with its positions matched to prices.</summary>
    public List<(Trade Trade, Basket Basket)> Trades { get; } = [];

    /// <summary>The days on which over 2% of the weight was valued at stale prices.</summary>
    public Dictionary<DateOnly, StalePrices> StalePricesByDay { get; } = [];

    /// <summary>
    /// The trade at which the index stops because too little of its weight has prices, if there is one.
    /// </summary>
    public Trade? UnpricedTrade { get; private set; }

    /// <summary>
    /// The day on which the index stops because only wrong prices could give its level, if there is one.
    /// </summary>
    public DateOnly? ImplausibleLevelDate { get; private set; }

    private IEnumerable<PriceSeries> HeldSeries => holdings.SelectMany(holding => holding.Listing?.Lines ?? []);

    /// <summary>Processes one day that has prices, a trade or both.</summary>
    private void ProcessDay(DateOnly day, DateOnly? nextPriceDate, Trade? newTrade)
    {
        var isPriceDate = table.Dates.Contains(day);
        var expenses = isPriceDate ? ExpensesUpTo(day) : 0;
        if (currentTrade?.Terms is { } terms)
        {
            level = holdings.Sum(holding => holding.Value(day));
            if (attribution is not null)
                holdings.ForEach(holding =>
                    attribution.AddGain(holding.Instrument, holding.Value(day) - holding.Value(previousDay))
                );

            // A fee is paid at the end of its period. It is also paid when a trade changes it, so that the days before
            // the change are charged at the old rate.
            var frequency = terms.FeeFrequency ?? Frequency.Daily;
            if (PeriodEndsToday(frequency))
                PayFee(terms, frequency.LastDay(day));
            else if (newTrade is not null && (newTrade.Fee, newTrade.FeeFrequency) != (terms.Fee, terms.FeeFrequency))
                PayFee(terms, day);
        }

        previousDay = day;
        var isWrittenOff = holdings.Count > 0 && holdings.TrueForAll(holding => holding.Listing?.On(day) == 0);
        if (!isWrittenOff && level is not (> 1e-100 and < 1e100))
        {
            ImplausibleLevelDate = day;
            return;
        }

        // Markets are closed at weekends, so a weekend trade at Friday's prices needs no warning.
        var checksPrices =
            isPriceDate
            || day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)
            || !table.Dates.Contains(PrecedingFriday(day));
        if (checksPrices)
            flagLog.Check(day, HeldSeries);

        var staleBeforeTrading = StaleSeriesOn(day);
        if (newTrade is not null)
        {
            currentTrade = (newTrade, new Basket(newTrade, prices, day));
            Trades.Add(currentTrade.Value);
        }

        var (latest, basket) = currentTrade!.Value;
        if (!basket.IsTradable)
        {
            UnpricedTrade = newTrade;
            return;
        }

        var isRebalanceDay = latest.Rebalance is { } rebalanceFrequency && PeriodEndsToday(rebalanceFrequency);
        var buys = !isWrittenOff && (newTrade is not null || isRebalanceDay);
        if (buys)
        {
            Buy(basket, day);
            if (checksPrices)
                flagLog.Check(day, HeldSeries);
        }

        if (staleBeforeTrading is not null)
            StalePricesByDay[day] = new StalePrices(
                staleBeforeTrading,
                WereTraded: buys,
                AreStillHeld: StaleSeriesOn(day) is not null
            );
        if (isPriceDate || Levels.Count == 0)
        {
            Levels.Add(new ModelLevel(day, level, expenses));
            attribution?.Close(Levels[^1], holdings.Select(holding => (holding.Instrument, holding.Value(day))));
        }

        bool PeriodEndsToday(Frequency frequency) => isPriceDate && frequency.EndsOn(day, nextPriceDate);
    }

    private static DateOnly PrecedingFriday(DateOnly weekend) =>
        weekend.AddDays(weekend.DayOfWeek == DayOfWeek.Saturday ? -1 : -2);

    /// <summary>Lists the held series whose prices are stale on a day.</summary>
    /// <returns>Their names, or null if together they weigh no more than 2%.</returns>
    private string? StaleSeriesOn(DateOnly day)
    {
        var stale = holdings.FindAll(holding => holding.Listing?.IsStaleOn(day) == true);
        var staleWeight = Math.Round(stale.Sum(holding => holding.Value(day)) / level, 10);
        var staleNames = stale
            .SelectMany(holding => holding.Listing!.Lines)
            .Where(line => line.IsStaleOn(day))
            .Select(line => line.Name);
        return staleWeight > MaxStaleWeight ? string.Join(", ", staleNames.Distinct()) : null;
    }

    /// <summary>Deducts the fee accrued since the last payment, by reducing every holding in proportion.</summary>
    private void PayFee(Trade terms, DateOnly through)
    {
        var years = (terms.FeeFrequency ?? Frequency.Daily).Years(feePaidThrough, through);
        var shareAfterFee = 1 - ((terms.Fee ?? 0) * years);
        attribution?.AddFee(level * (1 - shareAfterFee));
        level *= shareAfterFee;
        feePaidThrough = through > feePaidThrough ? through : feePaidThrough;
        holdings = holdings.ConvertAll(holding => holding with { Units = holding.Units * shareAfterFee });
    }

    /// <summary>
    /// The funds' charges since the previous level: each fund's annual charge, weighted by its value at the previous
    /// close, for the calendar days since then.
    /// </summary>
    private double ExpensesUpTo(DateOnly day)
    {
        if (!holdings.Exists(holding => holding.Expense != 0))
            return 0;

        // A trade on a day without prices may have bought an instrument that had no price at the previous level. In
        // that case, take the weights on the trade date.
        var previousLevelDate = Levels[^1].Date;
        var weightDate =
            currentTrade!.Value.Terms.Date > previousLevelDate ? currentTrade.Value.Terms.Date : previousLevelDate;
        var value = holdings.Sum(holding => holding.Value(weightDate));
        var days = day.DayNumber - previousLevelDate.DayNumber;
        if (attribution is not null)
            holdings.ForEach(holding =>
                attribution.AddExpenses(holding.Instrument, ShareOfValue(AnnualCharge(holding)))
            );

        return ShareOfValue(holdings.Sum(AnnualCharge));

        double AnnualCharge(Holding holding) => holding.Value(weightDate) * holding.Expense;
        double ShareOfValue(double annualCharge) => annualCharge / value * days / CalendarPeriods.DaysInYear;
    }

    /// <summary>
    /// Replaces the holdings with the basket. A written-off instrument cannot be bought, so the other weights are then
    /// rescaled.
    /// </summary>
    private void Buy(Basket basket, DateOnly day)
    {
        var buyable = basket.Weights.FindAll(weight => weight.Listing?.On(day) != 0);
        var total = buyable.Count == basket.Weights.Count ? 1 : buyable.Sum(weight => weight.Weight);
        holdings = buyable.ConvertAll(weight => new Holding(
            weight.Instrument,
            weight.Listing,
            level * weight.Weight / total / (weight.Listing?.On(day) ?? 1),
            weight.Expense
        ));
    }

    /// <summary>The units of one instrument that the model holds, and its fund's annual charge.</summary>
    /// <param name="Listing">Null for cash that earns nothing.</param>
    private readonly record struct Holding(string Instrument, Listing? Listing, double Units, double Expense)
    {
        public double Value(DateOnly day) => Units * (Listing?.On(day) ?? 1);
    }
}

/// <summary>Holdings whose prices were more than seven days old on a day.</summary>
/// <param name="Series">Their names.</param>
/// <param name="WereTraded">Whether the model traded at those prices.</param>
/// <param name="AreStillHeld">Whether they still weighed over 2% after the day's close.</param>
internal sealed record StalePrices(string Series, bool WereTraded, bool AreStillHeld);
