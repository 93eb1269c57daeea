using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>Named series of dated values, such as prices, benchmark returns or dividends.</summary>
internal sealed class ReferenceTable
{
    /// <summary>Every date in the table, including dates on which no series has a value.</summary>
    public SortedSet<DateOnly> Dates { get; } = [];

    public Dictionary<string, SortedList<DateOnly, double>> Series { get; } = new(Names.Comparer);

    /// <summary>The currency of each price series whose cells showed one.</summary>
    public Dictionary<string, string> Currencies { get; } = new(Names.Comparer);

    /// <summary>The names of a fund's closing price series and dividend series in the incomes table.</summary>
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

    /// <summary>
    /// Merges this table over the latest stored version of its kind, stores the result, and returns the journal payload
    /// for the new version.
    /// </summary>
    public ReferenceFiled StoreAsNextVersion(ReferenceFiled? latest, ReferenceKind kind, Document file, BlobStore blobs)
    {
        var merged = Load(latest, blobs);
        var corrections = merged.Overlay(this);
        return new ReferenceFiled(kind, (latest?.Version ?? 0) + 1, file, merged.Store(blobs), corrections)
        {
            Currencies =
                merged.Currencies.Count == 0
                    ? null
                    : merged.Currencies.ToImmutableSortedDictionary(StringComparer.Ordinal),
        };
    }

    /// <summary>A series read as monthly returns, or null if there is no series with that name.</summary>
    public ReturnSeries? Monthly(string name) =>
        Series.TryGetValue(name, out var series)
            ? new ReturnSeries(series.Select(month => (Month.Of(month.Key), month.Value))) { Name = name }
            : null;

    /// <summary>
    /// Finds the exchange rate series for converting one currency into another. Multiply by the rate, or divide if it
    /// is the inverse.
    /// </summary>
    public (string Series, bool IsInverse)? FindRate(string from, string to)
    {
        var names = Series.Keys.Order(StringComparer.Ordinal).ToList();
        if (names.Find(name => SeriesNames.PairOf(name) == (from, to)) is { } direct)
            return (direct, false);
        return names.Find(name => SeriesNames.PairOf(name) == (to, from)) is { } inverse ? (inverse, true) : null;
    }

    /// <summary>
    /// Adds or corrects the values that a later file gives. A blank cell does not delete a known value.
    /// </summary>
    /// <returns>How many known values changed.</returns>
    private int Overlay(ReferenceTable later)
    {
        var corrections = 0;
        Dates.UnionWith(later.Dates);
        foreach (var (name, currency) in later.Currencies)
        {
            if (Currencies.GetValueOrDefault(name, currency) != currency)
                corrections++;
            Currencies[name] = currency;
        }
        foreach (var (name, series) in later.Series)
        {
            foreach (var (date, value) in series)
            {
                if (Series.GetValueOrDefault(name)?.TryGetValue(date, out var known) == true && known != value)
                    corrections++;
                Set(name, date, value);
            }
        }

        return corrections;
    }

    /// <summary>Stores one page for each year, so that adding a day's prices rewrites only one page.</summary>
    private ImmutableSortedDictionary<int, Stored<ReferencePage>> Store(BlobStore blobs) =>
        Dates
            .GroupBy(date => date.Year)
            .ToImmutableSortedDictionary(year => year.Key, year => blobs.Store(CreatePage([.. year])));

    private ReferencePage CreatePage(ImmutableArray<DateOnly> dates) =>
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
