using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>Named series of dated values, such as prices. A date on which nothing was observed is still one of the table's dates.</summary>
internal sealed class ReferenceTable
{
    public SortedSet<DateOnly> Dates { get; } = [];

    public Dictionary<string, SortedList<DateOnly, double>> Series { get; } = new(Names.Comparer);

    /// <summary>The currency of each price series whose cells showed one.</summary>
    public Dictionary<string, string> Currencies { get; } = new(Names.Comparer);

    /// <summary>The names under which a fund's closing prices and its dividends stand among the incomes.</summary>
    public static (string Close, string Dividend) IncomeNames(string fund) => ($"{fund} close", $"{fund} dividend");

    public static ReferenceTable Load(ReferenceFiled? filed, BlobStore blobs)
    {
        var table = new ReferenceTable();
        foreach (var (name, currency) in filed?.Currencies ?? ImmutableSortedDictionary<string, string>.Empty)
            table.Currencies[name] = currency;
        foreach (var page in filed?.Years.Values.Select(blobs.Load) ?? [])
        {
            table.Dates.UnionWith(page.Dates);
            foreach (var (name, values) in page.Series)
            {
                foreach (var (date, value) in page.Dates.Zip(values).Where(cell => cell.Second is not null))
                    table.Set(name, date, value!.Value);
            }
        }

        return table;
    }

    public void Set(string name, DateOnly date, double value)
    {
        if (!Series.TryGetValue(name, out var series))
            Series[name] = series = [];
        Dates.Add(date);
        series[date] = value;
    }

    /// <summary>The next version of its kind: this file laid over all that was known.</summary>
    public ReferenceFiled FileOver(ReferenceFiled? latest, ReferenceKind kind, Document file, BlobStore blobs)
    {
        var all = Load(latest, blobs);
        var corrections = all.Overlay(this);
        return new ReferenceFiled(kind, (latest?.Version ?? 0) + 1, file, all.Store(blobs), corrections)
        {
            Currencies =
                all.Currencies.Count == 0 ? null : all.Currencies.ToImmutableSortedDictionary(StringComparer.Ordinal),
        };
    }

    public ReturnSeries? Monthly(string name) =>
        Series.TryGetValue(name, out var series)
            ? new ReturnSeries(series.Select(month => (Month.Of(month.Key), month.Value))) { Name = name }
            : null;

    /// <summary>The series that converts one currency into another. An inverse one divides, and the other multiplies.</summary>
    public (string Series, bool IsInverse)? FindRate(string from, string to)
    {
        var names = Series.Keys.Order(StringComparer.Ordinal).ToList();
        if (names.Find(name => SeriesNames.PairOf(name) == (from, to)) is { } direct)
            return (direct, false);
        return names.Find(name => SeriesNames.PairOf(name) == (to, from)) is { } inverse ? (inverse, true) : null;
    }

    /// <summary>Adds or corrects what a later file gives. A blank deletes nothing.</summary>
    /// <returns>How many known values changed.</returns>
    private int Overlay(ReferenceTable later)
    {
        var corrections = 0;
        Dates.UnionWith(later.Dates);
        foreach (var (name, currency) in later.Currencies)
        {
            corrections += Currencies.GetValueOrDefault(name, currency) == currency ? 0 : 1;
            Currencies[name] = currency;
        }
        foreach (var (name, series) in later.Series)
        {
            foreach (var (date, value) in series)
            {
                corrections +=
                    Series.GetValueOrDefault(name)?.TryGetValue(date, out var known) == true && known != value ? 1 : 0;
                Set(name, date, value);
            }
        }

        return corrections;
    }

    /// <summary>One page a year, so that a new day's prices store one page again and not all.</summary>
    private ImmutableSortedDictionary<int, Stored<ReferencePage>> Store(BlobStore blobs) =>
        Dates
            .GroupBy(date => date.Year)
            .ToImmutableSortedDictionary(year => year.Key, year => blobs.Store(Page([.. year])));

    private ReferencePage Page(ImmutableArray<DateOnly> dates) =>
        new(
            dates,
            Series
                .Where(series => dates.Any(series.Value.ContainsKey))
                .ToImmutableSortedDictionary(
                    series => series.Key,
                    series =>
                        dates
                            .Select(date => series.Value.TryGetValue(date, out var value) ? value : (double?)null)
                            .ToImmutableArray(),
                    StringComparer.Ordinal
                )
        );
}
