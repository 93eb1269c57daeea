namespace Mpi.Performance;

/// <summary>A model's monthly returns: from the level at one month's close to that at the next.</summary>
internal static class ModelMonths
{
    /// <summary>Every month after that of the first trade, up to that of the last level.</summary>
    public static IEnumerable<(Month Month, Calculated<ModelMonth> Return)> Months(this ModelIndex index)
    {
        if (index.Levels.Count == 0)
            yield break;

        var levels = index.Levels.ToLookup(level => Month.Of(level.Date));
        for (var month = Month.Of(index.Levels[0].Date) + 1; month <= Month.Of(index.Levels[^1].Date); month += 1)
            yield return (month, Calculate(index, levels, month));
    }

    /// <summary>The months that have a return. <see cref="ModelFindings"/> accounts for the others.</summary>
    public static IEnumerable<ModelMonth> CalculatedMonths(this ModelIndex index) =>
        index.Months().Where(month => month.Return.HasValue).Select(month => month.Return.Value);

    private static Calculated<ModelMonth> Calculate(ModelIndex index, ILookup<Month, ModelLevel> levels, Month month)
    {
        var opening = CloseOf(month - 1, levels);
        var closing = CloseOf(month, levels);
        if ((closing.AbsentBecause ?? opening.AbsentBecause) is { } unpriced)
            return new Absent(unpriced);

        foreach (var (day, old) in index.OldPrices)
        {
            var affectsMonth =
                day == opening.Value.Date
                    ? old.AreStillHeld
                    : day == closing.Value.Date
                        || (old.WereTraded && day > opening.Value.Date && day < closing.Value.Date);
            if (affectsMonth)
            {
                return new Absent(
                    $"On {day:d MMMM yyyy}, over 2% of the weight rests on prices more than {PriceLine.OldestDays} days old: {old.Series}."
                );
            }
        }

        return new ModelMonth(
            month,
            (closing.Value.Level / opening.Value.Level) - 1,
            levels[month].Sum(day => day.FundExpenses)
        );
    }

    private static Calculated<ModelLevel> CloseOf(Month month, ILookup<Month, ModelLevel> levels)
    {
        if (!levels.Contains(month))
            return new Absent($"There is no price in {month}.");

        var last = levels[month].Last();
        return BusinessDays.Standard.ClosesMonth(last.Date)
            ? last
            : new Absent($"The last price in {month} is of {last.Date:d MMMM yyyy}, which is not the month's end.");
    }
}
