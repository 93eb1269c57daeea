namespace Mpi.Performance;

/// <summary>Calculates a model's monthly returns from its index levels at consecutive month ends.</summary>
internal static class ModelMonths
{
    /// <summary>
    /// Each month's return or the reason for its absence, from the month after the first trade to the month of the last
    /// level.
    /// </summary>
    public static IEnumerable<(Month Month, Calculated<ModelMonth> Return)> Months(this ModelIndex index)
    {
        if (index.Levels.Count == 0)
            yield break;

        var levels = index.Levels.ToLookup(level => Month.Of(level.Date));
        for (var month = Month.Of(index.Levels[0].Date) + 1; month <= Month.Of(index.Levels[^1].Date); month += 1)
            yield return (month, Calculate(index, levels, month));
    }

    /// <summary>The months that have a return. <see cref="ModelFindings"/> explains the others.</summary>
    public static IEnumerable<ModelMonth> CalculatedMonths(this ModelIndex index) =>
        index.Months().Where(month => month.Return.HasValue).Select(month => month.Return.Value);

    private static Calculated<ModelMonth> Calculate(ModelIndex index, ILookup<Month, ModelLevel> levels, Month month)
    {
        var opening = ClosingLevel(month - 1, levels);
        var closing = ClosingLevel(month, levels);
        if ((closing.AbsentBecause ?? opening.AbsentBecause) is { } reason)
            return new Absent(reason);

        foreach (var (day, stale) in index.StalePricesByDay)
        {
            if (AffectsReturn(stale, day, opening.Value.Date, closing.Value.Date))
            {
                return new Absent(
                    $"On {day:d MMMM yyyy}, over 2% of the weight is in instruments whose prices are more than "
                        + $"{PriceSeries.MaxAgeDays} days old: {stale.Series}."
                );
            }
        }

        return new ModelMonth(
            month,
            (closing.Value.Level / opening.Value.Level) - 1,
            levels[month].Sum(day => day.FundExpenses)
        );
    }

    /// <summary>
    /// Whether stale prices on a day distort a month's return. They do if the opening or closing level rests on them,
    /// or if the model traded at them during the month.
    /// </summary>
    private static bool AffectsReturn(StalePrices stale, DateOnly day, DateOnly openingDay, DateOnly closingDay)
    {
        if (day == openingDay)
            return stale.AreStillHeld;

        return day == closingDay || (stale.WereTraded && day > openingDay && day < closingDay);
    }

    private static Calculated<ModelLevel> ClosingLevel(Month month, ILookup<Month, ModelLevel> levels)
    {
        if (!levels.Contains(month))
            return new Absent($"There is no price in {month}.");

        var last = levels[month].Last();
        return BusinessDays.Standard.ClosesMonth(last.Date)
            ? last
            : new Absent($"The last price in {month} is dated {last.Date:d MMMM yyyy}, which is not the month's end.");
    }
}
