namespace Mpi.Performance;

/// <summary>Builds the warnings and notes about the prices behind a model's returns.</summary>
internal static class ModelFindings
{
    public const string NoReturn = "no-monthly-return";
    public const string EarlyClose = "early-month-close";
    public const string PartMonth = "part-month";
    public const string Converted = "currency-converted";

    /// <summary>The rule codes that these findings can have.</summary>
    public static readonly ImmutableArray<string> Rules =
    [
        PriceWarning.InDoubtRule,
        PriceWarning.JumpRule,
        PriceWarning.WriteOffRule,
        NoReturn,
        EarlyClose,
        PartMonth,
        Converted,
    ];

    /// <param name="since">Findings that concern only earlier days are left out.</param>
    public static IEnumerable<Finding> Of(ModelIndex index, DateOnly since = default) =>
        [
            .. PriceFlag.Summarise(index.Flags.Where(flag => flag.To >= since)),
            .. UnusableCash(index, since),
            .. AbsentMonths(index, since),
            .. EarlyCloses(index.Levels.Select(level => level.Date).Where(day => day >= since)),
            .. Conversions(index, since),
        ];

    /// <summary>A note that lists the months whose last price comes before their last business day.</summary>
    /// <param name="priceDates">The dates in ascending order.</param>
    public static IEnumerable<Finding> EarlyCloses(IEnumerable<DateOnly> priceDates)
    {
        var lastDates = priceDates.GroupBy(Month.Of).Select(month => month.Last());
        var early = lastDates.Where(BusinessDays.Standard.ClosesMonthEarly).Select(Month.Of).ToList();
        if (early.Count > 0)
        {
            yield return new Finding(
                Severity.Note,
                EarlyClose,
                $"There is no price on the last weekday of {MonthRanges.Describe(early)}. "
                    + "That day is assumed to be a holiday, so the month closes at the previous price."
            );
        }
    }

    private static IEnumerable<Finding> UnusableCash(ModelIndex index, DateOnly since) =>
        from trade in index.Trades
        where trade.Trade.Date >= since && trade.Basket.CashEarnsNothingBecause is not null
        select new Finding(
            Severity.Warning,
            PriceWarning.InDoubtRule,
            $"Cash earns nothing from the trade on {trade.Trade.Date:O} onwards, "
                + $"because its price series {trade.Basket.CashEarnsNothingBecause}."
        );

    private static IEnumerable<Finding> AbsentMonths(ModelIndex index, DateOnly since)
    {
        var absent = index.Months().Where(month => !month.Return.HasValue && month.Month.LastDay >= since).ToList();
        foreach (var months in absent.GroupBy(month => month.Return.AbsentBecause, month => month.Month))
        {
            // Prices that end in the middle of the latest month are normal, so that case is only a note.
            var lastDay = index.Levels[^1].Date;
            var isUnfinished = months.First() == Month.Of(lastDay) && !BusinessDays.Standard.ClosesMonth(lastDay);
            yield return new Finding(
                isUnfinished ? Severity.Note : Severity.Warning,
                isUnfinished ? PartMonth : NoReturn,
                $"There is no monthly return for {MonthRanges.Describe(months)}. {months.Key}"
            );
        }
    }

    private static IEnumerable<Finding> Conversions(ModelIndex index, DateOnly since) =>
        index
            .Trades.Where(trade => trade.Trade.Date >= since)
            .SelectMany(trade => trade.Basket.Weights)
            .Where(weight => weight.Listing?.Rate is not null)
            .GroupBy(weight => weight.Listing!.Rate!.Name, weight => weight.Listing!.Price.Name)
            .Select(listings => new Finding(
                Severity.Note,
                Converted,
                $"The prices of {string.Join(", ", listings.Distinct())} are converted at each day's "
                    + $"{listings.Key} rate."
            ));
}
