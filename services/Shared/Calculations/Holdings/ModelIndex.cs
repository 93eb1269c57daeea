namespace Mpi.Calculations;

/// <param name="FundExpenses">
/// What the funds' own charges took since the level before, as a share of the value. It is not deducted again.
/// </param>
internal readonly record struct ModelLevel(DateOnly Date, double Level, double FundExpenses);

/// <summary>A doubt about an instrument's price on consecutive price dates.</summary>
internal sealed record PriceFlag(string Series, string Doubt, DateOnly From, DateOnly To, int Days)
{
    public override string ToString() =>
        $"{(Days == 1 ? $"On {From:O}" : $"On {Days:N0} days from {From:O} to {To:O}")}, {Series} {Doubt}.";
}

/// <summary>The unitised total return index of a model. Each day it drifts with prices, then pays fees, then trades at the close.</summary>
internal sealed class ModelIndex
{
    private const double BaseLevel = 100;
    private const double DaysInYear = 365;

    private readonly ReferenceTable prices;
    private readonly Dictionary<string, PriceLine> lines = new(Names.Comparer);
    private readonly Dictionary<string, int> openFlags = [];
    private List<(PriceLine? Line, double Units, double Expense)> held = [];

    public ModelIndex(Model model, ReferenceTable prices)
    {
        this.prices = prices;
        var trades = Timeliness.Usable(model).Where(trade => trade.Date <= prices.Dates.Max).ToDictionary(trade => trade.Date);
        if (trades.Count == 0)
            return;

        var start = trades.Keys.Min();
        DateOnly[] days = [.. prices.Dates.Where(day => day > start).Union(trades.Keys).Order()];
        var (level, paidUpTo, terms, basket) = (BaseLevel, start, trades[start], default(Basket));
        foreach (var (index, day) in days.Index())
        {
            var next = days.Skip(index + 1).Where(prices.Dates.Contains).Cast<DateOnly?>().FirstOrDefault();
            var (priced, traded) = (prices.Dates.Contains(day), trades.GetValueOrDefault(day));
            var expenses = Levels.Count == 0 ? 0 : ExpenseRate(Levels[^1].Date) * (day.DayNumber - Levels[^1].Date.DayNumber) / DaysInYear;
            level = index == 0 ? level : held.Sum(position => Value(position, day));

            // A fee is also settled when its terms change, so that the old ones cover the days that were under them.
            var frequency = terms.FeeFrequency ?? Frequency.Daily;
            var repriced = traded is not null && (traded.Fee, traded.FeeFrequency) != (terms.Fee, terms.FeeFrequency);
            if (index > 0 && (repriced || (priced && EndsPeriod(frequency, day, next))))
            {
                var through = frequency != Frequency.Daily && priced && EndsPeriod(frequency, day, next)
                    ? PeriodOf(frequency, day).Last
                    : day;
                var kept = 1 - ((terms.Fee ?? 0) * Years(frequency, paidUpTo, through));
                (level, paidUpTo) = (level * kept, through > paidUpTo ? through : paidUpTo);
                held = held.ConvertAll(position => position with { Units = position.Units * kept });
            }

            if (priced)
                Flag(day);
            if (traded is not null)
                (terms, basket) = (traded, new Basket(traded, model.Mandate.Currency, prices));
            if (!basket!.IsReady)
            {
                Unready = traded;
                return;
            }

            if (traded is not null || (priced && terms.Rebalance is { } every && EndsPeriod(every, day, next)))
                Buy(basket, level, day);
            if (priced && traded is not null)
                Flag(day);
            if (priced || index == 0)
                Levels.Add(new ModelLevel(day, level, expenses));
        }
    }

    public List<ModelLevel> Levels { get; } = [];

    public List<PriceFlag> Flags { get; } = [];

    /// <summary>The trade at which the index stops, because too little of it has prices.</summary>
    public Trade? Unready { get; }

    /// <summary>Whole months only: from the last level of one month to the last of the next.</summary>
    public IEnumerable<ModelMonth> Months()
    {
        var months = Levels.GroupBy(level => Month.Of(level.Date)).ToList();
        return from pair in months.Zip(months.Skip(1))
               where pair.Second.Key - pair.First.Key == 1
                   && (pair.Second != months[^1] || BusinessDays.Standard.IsMonthEnd(Levels[^1].Date))
               select new ModelMonth(
                   pair.Second.Key, (pair.Second.Last().Level / pair.First.Last().Level) - 1, pair.Second.Sum(day => day.FundExpenses));
    }

    private static double Value((PriceLine? Line, double Units, double) position, DateOnly day) =>
        position.Units * (position.Line?.On(day) ?? 1);

    private static (DateOnly First, DateOnly Last, int InYear) PeriodOf(Frequency frequency, DateOnly day)
    {
        var months = frequency switch { Frequency.Monthly => 1, Frequency.Quarterly => 3, _ => 12 };
        var first = new Month(Month.Of(day).Ordinal / months * months);
        return ((first - 1).LastDay.AddDays(1), (first + months - 1).LastDay, 12 / months);
    }

    /// <summary>A period ends on its last price date.</summary>
    private static bool EndsPeriod(Frequency frequency, DateOnly day, DateOnly? next) => frequency == Frequency.Daily
        || (PeriodOf(frequency, day).Last is var last
            && (next is null ? Month.Of(day) == Month.Of(last) && BusinessDays.Standard.IsMonthEnd(day) : next > last));

    /// <summary>
    /// Calendar days over 365 for a daily fee. Otherwise each whole period is an equal share of a year, and a part is pro rata.
    /// </summary>
    private static double Years(Frequency frequency, DateOnly after, DateOnly through)
    {
        if (frequency == Frequency.Daily)
            return Math.Max(0, through.DayNumber - after.DayNumber) / DaysInYear;

        var years = 0.0;
        while (after < through)
        {
            var (first, last, inYear) = PeriodOf(frequency, after.AddDays(1));
            years += (double)(Math.Min(last.DayNumber,
                through.DayNumber) - after.DayNumber) / (last.DayNumber - first.DayNumber + 1) / inYear;
            after = last;
        }

        return years;
    }

    private double ExpenseRate(DateOnly day) =>
        held.Exists(position => position.Expense != 0)
            ? held.Sum(position => Value(position, day) * position.Expense) / held.Sum(position => Value(position, day))
            : 0;

    private void Buy(Basket basket, double level, DateOnly day) => held =
    [
        .. from weight in basket.Weights
           let line = weight.Series is null ? null : LineOf(weight.Series)
           select (line, level * weight.Weight / (line?.On(day) ?? 1), weight.Expense),
    ];

    private PriceLine LineOf(string series) =>
        lines.TryGetValue(series, out var line) ? line : lines[series] = new(series, prices.Series[series]);

    private void Flag(DateOnly day)
    {
        foreach (var line in held.Select(position => position.Line).OfType<PriceLine>())
        {
            var open = openFlags.TryGetValue(line.Name, out var at) ? Flags[at] : null;
            if (line.Doubt(day) is not { } doubt || open?.To == day)
                continue;

            if (open?.Doubt == doubt && open.To == Levels[^1].Date)
            {
                Flags[at] = open with { To = day, Days = open.Days + 1 };
            }
            else
            {
                openFlags[line.Name] = Flags.Count;
                Flags.Add(new PriceFlag(line.Name, doubt, day, day, 1));
            }
        }
    }
}
