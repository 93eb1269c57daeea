using Mpi.History;
using Mpi.Performance;

namespace Mpi.Publication.Domain;

/// <summary>Each published figure that would now be different, and the entries that made it so.</summary>
internal static class Restatement
{
    /// <param name="before">The changes as they stood before <paramref name="entry"/>.</param>
    public static ImmutableList<RestatedFigure> Compare(
        Figures published,
        Figures current,
        ImmutableList<RestatedFigure> before,
        long entry,
        MethodologySchedule schedule
    )
    {
        var (old, now) = (Flatten(published), Flatten(current));
        var earlier = before.ToDictionary(change => new Key(
            change.Currency,
            change.Category,
            change.Figure,
            change.Month
        ));
        return
        [
            .. from key in old.Keys.Union(now.Keys)
            let was = old.GetValueOrDefault(key)
            let value = now.GetValueOrDefault(key)
            where was != value
            orderby key.Currency, key.Category, key.Figure != "return", key.Month is null, key.Month
            let known = earlier.GetValueOrDefault(key)
            select new RestatedFigure(
                key.Currency,
                key.Category,
                key.Figure,
                key.Month,
                was,
                value,
                key.Figure == "return" && IsMaterial(was, value, schedule.In(key.Month!.Value.Quarter)),
                known is null ? [entry]
                    : known.New == value ? known.Causes
                    : known.Causes.Add(entry)
            ),
        ];
    }

    /// <summary>A month that appears or is withdrawn is always material.</summary>
    private static bool IsMaterial(double? was, double? value, Methodology methodology) =>
        was - value is not { } difference
        || Statistics.RoundForPublication(Math.Abs(difference)) >= methodology.Materiality;

    private static Dictionary<Key, double?> Flatten(Figures figures) =>
        (
            from index in figures.Indices
            from figure in Flatten(index)
            select (new Key(index.Currency, index.Category, figure.Name, figure.Month), figure.Value)
        ).ToDictionary();

    private static IEnumerable<(string Name, Month? Month, double? Value)> Flatten(IndexFigures index)
    {
        foreach (var month in index.Months)
        {
            yield return ("return", Month.Of(month.Month), month.Return);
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
        foreach (var peers in index.Percentiles)
            yield return ($"{peers.Period} percentile {peers.Percentile}", null, peers.Return);
        foreach (var peers in index.Percentiles.DistinctBy(peers => peers.Period))
        {
            yield return ($"{peers.Period} peer mandates", null, peers.Mandates);
            yield return ($"{peers.Period} peer managers", null, peers.Managers);
        }
        foreach (var weight in index.AssetAllocation.Concat(index.CurrencyAllocation))
            yield return ($"{weight.Name} weight", null, weight.Share);
    }

    private sealed record Key(Currency Currency, RiskCategory Category, string Figure, Month? Month);
}
