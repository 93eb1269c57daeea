using Mpi.Calculations;

namespace Mpi.Risk;

/// <summary>The share of rolling windows in which an objective was met. Equality, to ten places, is success.</summary>
internal static class Success
{
    private const int TrackingDays = 30;
    private const double Still = 1e-12;

    /// <param name="monthly">The strategy's monthly returns. Yields and tracking use the series that the objective names instead.</param>
    public static SuccessRate Of(Objective objective, ReturnSeries monthly, Market market)
    {
        var benchmark = !objective.NeedsBenchmark ? null : new[] { objective.Benchmark, objective.StandIn }.FirstOrDefault(Exists);
        if (objective.NeedsBenchmark && benchmark is null)
            return Absent($"There is no series for the benchmark {objective.Benchmark}.");
        if (!objective.IsMonthly && !Exists(objective.Series))
            return Absent($"There is no series for {objective.Series}.");

        var since = (objective.Since - 1)?.LastDay ?? DateOnly.MinValue;
        var history = new ReturnSeries(monthly.Months.Where(month => !(month.Month < objective.Since)));
        var compared = objective.IsMonthly ? market.Benchmark(benchmark) : null;
        var shared = history.Months.Count(month => compared is null || compared.Window(month.Month, 1) is not null);
        var years = !objective.IsMonthly ? null : shared >= 12 * objective.LongerYears ? objective.LongerYears : objective.Years;
        List<(DateOnly End, bool Met)> windows =
        [
            .. objective.IsMonthly ? Monthly(objective, 12 * years!.Value, history, compared)
                : objective.Type == ObjectiveType.Track ? Tracking(objective, since, market[ReferenceKind.Prices], benchmark!)
                : Yielding(objective, since, market[ReferenceKind.Incomes], benchmark),
        ];
        var rate = windows.Count == 0
            ? Absent($"The history{(benchmark is null ? "" : $" that it shares with {benchmark}")} is shorter than one window.")
            : new(objective, windows.Count, windows.Count(window => window.Met)) { First = windows[0].End, Last = windows[^1].End };
        return rate with { Years = years, Benchmark = benchmark };

        SuccessRate Absent(string because) => new(objective, 0, 0) { AbsentBecause = because };

        bool Exists(string? name) => name is not null && (objective.IsMonthly ? market.Benchmark(name) is not null
            : objective.Type == ObjectiveType.Track ? market[ReferenceKind.Prices].Series.ContainsKey(name)
            : market[ReferenceKind.Incomes].Series.ContainsKey(ReferenceTable.IncomeNames(name).Close));
    }

    /// <summary>The largest mean daily tracking difference. The standard publishes no limits, so these are the platform's own.</summary>
    public static double TrackingLimit(AssetClass assetClass) => assetClass switch
    {
        AssetClass.DevelopedEquity or AssetClass.GovernmentBond => 0.0001,
        AssetClass.CorporateBond or AssetClass.Property => 0.0002,
        _ => 0.0003,
    };

    private static bool AtLeast(double left, double right) => left == right || Math.Round(left - right, 10) >= 0;

    private static IEnumerable<(DateOnly, bool)> Monthly(Objective objective, int months, ReturnSeries history, ReturnSeries? benchmark) =>
        from month in history.Months.Select(month => month.Month)
        let own = history.Window(month, months)
        let other = benchmark?.Window(month, months)
        where own is not null && (benchmark is null || other is not null)
        select (month.LastDay, Met(objective, own, other));

    private static bool Met(Objective objective, double[] own, double[]? other)
    {
        return objective.Type switch
        {
            ObjectiveType.TargetReturn => AtLeast(Return(own), objective.Target!.Value),
            ObjectiveType.RelativeReturn => AtLeast(Return(own), Return(other!) + (objective.Target ?? 0)),
            ObjectiveType.TargetVolatility => IsWithin(1),
            ObjectiveType.RelativeVolatility => IsWithin(Volatility(other!)),
            _ => EarnsAsMuch(Volatility(own), Volatility(other!)),
        };

        // Multiplied out where a series never moves, so that nothing is divided by zero.
        bool EarnsAsMuch(double risk, double theirs) => (risk < Still, theirs < Still) switch
        {
            (true, true) => AtLeast(Return(own), Return(other!)),
            (false, false) => AtLeast(Return(own) / risk, Return(other!) / theirs),
            _ => Return(own) * theirs >= Return(other!) * risk,
        };

        bool IsWithin(double scale) => AtLeast((objective.Target ?? 1) * scale, Volatility(own))
            && !(objective.LowerBound is { } floor && AtLeast(floor * scale, Volatility(own)));

        static double Return(double[] window) => Statistics.Annualised(window)!.Value;

        static double Volatility(double[] window) => Statistics.Volatility(window)!.Value;
    }

    private static IEnumerable<(DateOnly, bool)> Yielding(Objective objective, DateOnly since, ReferenceTable incomes, string? benchmark)
    {
        var others = benchmark is null ? null : Yields(benchmark, DateOnly.MinValue, incomes);
        return from own in Yields(objective.Series!, since, incomes)
               where others?.ContainsKey(own.Key) != false
               select (own.Key.LastDay, AtLeast(own.Value, (objective.Target ?? 1) * (others?[own.Key] ?? 1)));
    }

    /// <summary>
    /// At each month end, the income of the last twelve months over the closing price. All twelve must have been observed.
    /// </summary>
    private static SortedDictionary<Month, double> Yields(string fund, DateOnly since, ReferenceTable incomes)
    {
        var (close, dividend) = ReferenceTable.IncomeNames(fund);
        var closes = incomes.Series[close].GroupBy(day => Month.Of(day.Key)).ToDictionary(month => month.Key, month => month.Last());
        var paid = (incomes.Series.GetValueOrDefault(dividend) ?? []).ToLookup(day => Month.Of(day.Key), day => day.Value);
        return new((
            from month in closes.Keys
            where (month - 12).LastDay >= since && Enumerable.Range(1, 12).All(back => closes.ContainsKey(month - back))
            where closes.ContainsKey(month + 1) || BusinessDays.Standard.IsMonthEnd(closes[month].Key)
            select (month, Enumerable.Range(0, 12).Sum(back => paid[month - back].Sum()) / closes[month].Value)).ToDictionary());
    }

    /// <summary>
    /// On each day on which both have a price, the mean difference of their daily returns over the last 30 calendar days.
    /// </summary>
    private static IEnumerable<(DateOnly, bool)> Tracking(Objective objective, DateOnly since, ReferenceTable prices, string benchmark)
    {
        var (own, other) = (new PriceLine("", prices.Series[objective.Series!]), new PriceLine("", prices.Series[benchmark]));
        DateOnly[] days =
            [.. prices.Series[objective.Series!].Keys.Where(day => day >= since && prices.Series[benchmark].ContainsKey(day))];
        double[] differences =
            [.. days.Zip(days.Skip(1), (before, day) => (own.On(day) / own.On(before)) - (other.On(day) / other.On(before)))];
        var limit = objective.Limit ?? TrackingLimit(objective.AssetClass!.Value);
        for (int last = 1, first = 1; last < days.Length; last++)
        {
            var start = days[last].AddDays(-TrackingDays);
            while (days[first] <= start)
                first++;
            if (days[0] <= start)
                yield return (days[last], AtLeast(limit, Math.Abs(Statistics.Mean(differences[(first - 1)..last]))));
        }
    }
}
