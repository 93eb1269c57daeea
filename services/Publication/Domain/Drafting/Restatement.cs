using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>
/// Finds the published figures that have changed, and the journal entries that changed them. See docs/methodology.md,
/// "Releases and restatements".
/// </summary>
internal static class Restatement
{
    private const string MonthlyReturn = "return";

    /// <summary>
    /// Lists the figures that differ, by index. Within an index, monthly returns come first, then the other monthly
    /// figures, then the figures that have no month.
    /// </summary>
    /// <param name="previousChanges">The result of this comparison before <paramref name="entry"/> was applied.</param>
    public static ImmutableList<RestatedFigure> Compare(
        Figures published,
        Figures current,
        ImmutableList<RestatedFigure> previousChanges,
        long entry,
        MethodologySchedule schedule
    )
    {
        var oldValues = Flatten(published);
        var newValues = Flatten(current);
        var previousByKey = previousChanges.ToDictionary(change => new FigureKey(
            change.Currency,
            change.Category,
            change.Figure,
            change.Month
        ));
        return
        [
            .. from key in oldValues.Keys.Union(newValues.Keys)
            let oldValue = oldValues.GetValueOrDefault(key)
            let newValue = newValues.GetValueOrDefault(key)
            where oldValue != newValue
            orderby key.Currency, key.Category, key.Figure != MonthlyReturn, key.Month is null, key.Month
            select new RestatedFigure(
                key.Currency,
                key.Category,
                key.Figure,
                key.Month,
                oldValue,
                newValue,
                key.Figure == MonthlyReturn && IsMaterial(oldValue, newValue, schedule.In(key.Month!.Value.Quarter)),
                Causes(previousByKey.GetValueOrDefault(key), newValue, entry)
            ),
        ];
    }

    /// <summary>The entries that changed a figure. The latest entry is added only if it moved the value.</summary>
    private static ImmutableList<long> Causes(RestatedFigure? previous, double? newValue, long entry)
    {
        if (previous is null)
            return [entry];

        return previous.New == newValue ? previous.Causes : previous.Causes.Add(entry);
    }

    /// <summary>
    /// A return's change is material from the methodology's threshold, and always when a month appears or is withdrawn.
    /// </summary>
    private static bool IsMaterial(double? oldValue, double? newValue, Methodology methodology) =>
        oldValue - newValue is not { } difference
        || Statistics.RoundForPublication(Math.Abs(difference)) >= methodology.Materiality;

    private static Dictionary<FigureKey, double?> Flatten(Figures figures) =>
        (
            from index in figures.Indices
            from figure in Flatten(index)
            select (new FigureKey(index.Currency, index.Category, figure.Name, figure.Month), figure.Value)
        ).ToDictionary();

    private static IEnumerable<(string Name, Month? Month, double? Value)> Flatten(IndexFigures index)
    {
        foreach (var month in index.Months)
        {
            yield return (MonthlyReturn, Month.Of(month.Month), month.Return);
            yield return ("level", Month.Of(month.Month), month.Level);
            yield return ("mandates", Month.Of(month.Month), month.Mandates);
            yield return ("managers", Month.Of(month.Month), month.Managers);
        }
        foreach (var period in index.Trailing)
        {
            yield return ($"{period.Period} cumulative return", null, period.CumulativeReturn);
            yield return ($"{period.Period} annualised return", null, period.AnnualisedReturn);
            yield return ($"{period.Period} volatility", null, period.Volatility);
            yield return ($"{period.Period} drawdown", null, period.MaxDrawdown);
        }
        foreach (var percentile in index.Percentiles)
            yield return ($"{percentile.Period} percentile {percentile.Percentile}", null, percentile.Return);
        foreach (var percentile in index.Percentiles.DistinctBy(percentile => percentile.Period))
        {
            yield return ($"{percentile.Period} peer mandates", null, percentile.Mandates);
            yield return ($"{percentile.Period} peer managers", null, percentile.Managers);
        }
        foreach (var weight in index.AssetAllocation.Concat(index.CurrencyAllocation))
            yield return ($"{weight.Name} weight", null, weight.Share);
    }

    private sealed record FigureKey(Currency Currency, RiskCategory Category, string Figure, Month? Month);
}
