namespace Mpi.Calculations;

/// <param name="FundExpenses">
/// What the funds' own charges took since the level before, as a share of the value. It is not deducted again.
/// </param>
internal readonly record struct ModelLevel(DateOnly Date, double Level, double FundExpenses);

/// <summary>The unitised total return index of a model. Each day it drifts with prices, then pays fees, then trades at the close.</summary>
internal sealed class ModelIndex
{
    private const double BaseLevel = 100;

    private readonly ReferenceTable prices;
    private readonly Currency currency;
    private readonly Dictionary<string, PriceLine> lines = new(Names.Comparer);
    private readonly Dictionary<string, int> latestFlags = [];
    private List<Holding> held = [];
    private double level = BaseLevel;
    private DateOnly paidUpTo;

    // The latest trade, whose fee and rebalancing instruction hold until the next.
    private (Trade Terms, Basket Basket)? standing;

    public ModelIndex(Model model, ReferenceTable prices)
    {
        (this.prices, currency) = (prices, model.Mandate.Currency);
        var trades = Timeliness.Usable(model).Where(trade => trade.Date <= prices.Dates.Max).ToDictionary(trade => trade.Date);
        if (trades.Count == 0)
            return;

        var start = paidUpTo = trades.Keys.Min();
        DateOnly[] priced = [.. prices.Dates.Where(day => day > start)];
        var passed = 0;
        foreach (var day in priced.Union(trades.Keys).Order().TakeWhile(_ => Unready is null && Absurd is null))
        {
            passed += passed < priced.Length && priced[passed] == day ? 1 : 0;
            Close(day, passed < priced.Length ? priced[passed] : null, trades.GetValueOrDefault(day));
        }
    }

    public List<ModelLevel> Levels { get; } = [];

    public List<PriceFlag> Flags { get; } = [];

    /// <summary>The trade at which the index stops, because too little of it has prices.</summary>
    public Trade? Unready { get; private set; }

    /// <summary>The day on which the index stops, because its level is one that only wrong prices could give.</summary>
    public DateOnly? Absurd { get; private set; }

    /// <summary>Whole months only: from the last level of one month to the last of the next.</summary>
    public IEnumerable<ModelMonth> Months()
    {
        var months = Levels.GroupBy(day => Month.Of(day.Date)).ToList();
        foreach (var (before, month) in months.Zip(months.Skip(1)))
        {
            if (month.Key - before.Key == 1 && (month != months[^1] || BusinessDays.Standard.IsMonthEnd(Levels[^1].Date)))
                yield return new ModelMonth(month.Key, (month.Last().Level / before.Last().Level) - 1, month.Sum(day => day.FundExpenses));
        }
    }

    private void Close(DateOnly day, DateOnly? nextPrice, Trade? traded)
    {
        var priced = prices.Dates.Contains(day);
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

        if (level is not (> 1e-100 and < 1e100))
        {
            Absurd = day;
            return;
        }

        if (priced)
            Flag(day);
        if (traded is not null)
            standing = (traded, new Basket(traded, currency, prices));

        var (latest, basket) = standing!.Value;
        if (!basket.IsReady)
        {
            Unready = traded;
            return;
        }

        if (traded is not null || (latest.Rebalance is { } every && Ends(every)))
            Buy(basket, day);
        if (priced && traded is not null)
            Flag(day);
        if (priced || Levels.Count == 0)
            Levels.Add(new ModelLevel(day, level, expenses));

        bool Ends(Frequency frequency) => priced && frequency.EndsOn(day, nextPrice);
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

        var before = Levels[^1].Date;
        var rate = held.Sum(holding => holding.Value(before) * holding.Expense) / held.Sum(holding => holding.Value(before));
        return rate * (day.DayNumber - before.DayNumber) / Periods.DaysInYear;
    }

    private void Buy(Basket basket, DateOnly day) => held =
    [
        .. from weight in basket.Weights
           let line = weight.Series is null ? null : LineOf(weight.Series)
           select new Holding(line, level * weight.Weight / (line?.On(day) ?? 1), weight.Expense),
    ];

    private PriceLine LineOf(string series) =>
        lines.TryGetValue(series, out var line) ? line : lines[series] = new(series, prices.Series[series]);

    private void Flag(DateOnly day)
    {
        foreach (var line in held.Select(holding => holding.Line).OfType<PriceLine>())
        {
            var latest = latestFlags.TryGetValue(line.Name, out var at) ? Flags[at] : null;
            if (line.Doubt(day) is not { } doubt || latest?.To == day)
                continue;

            if (latest?.Doubt == doubt && latest.To == Levels[^1].Date)
            {
                Flags[at] = latest with { To = day, Days = latest.Days + 1 };
            }
            else
            {
                latestFlags[line.Name] = Flags.Count;
                Flags.Add(new PriceFlag(line.Name, doubt, day, day, 1));
            }
        }
    }

    /// <param name="Line">Null for cash that earns nothing.</param>
    private readonly record struct Holding(PriceLine? Line, double Units, double Expense)
    {
        public double Value(DateOnly day) => Units * (Line?.On(day) ?? 1);
    }
}
