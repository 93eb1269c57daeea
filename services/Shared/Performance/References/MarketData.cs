using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>
/// The prices, benchmarks, incomes and published indices, at the versions recorded in a manager's register. Each kind
/// is loaded only if it is used.
/// </summary>
internal sealed class MarketData(Func<ReferenceKind, ReferenceTable> load, Func<Figures?> indices)
{
    private readonly Dictionary<ReferenceKind, ReferenceTable> loaded = [];

    public MarketData(CompositeRegister register, BlobStore blobs)
        : this(
            kind => ReferenceTable.Load(register.Reference(kind), blobs),
            () => register.Indices is { } filed ? blobs.Load(filed.Figures) : null
        ) { }

    public ReferenceTable this[ReferenceKind kind] =>
        loaded.TryGetValue(kind, out var table) ? table : loaded[kind] = load(kind);

    /// <summary>
    /// A benchmark's monthly returns: one of the platform's own indices as last published, or else an uploaded series.
    /// Null if there is neither.
    /// </summary>
    public ReturnSeries? Benchmark(string? name) =>
        name is null ? null : PublishedIndex(name) ?? this[ReferenceKind.Benchmarks].Monthly(name);

    /// <summary>
    /// The exchange rate on a day, from a price series such as GBPUSD (dollars per pound) or from its inverse. The rate
    /// may be at most a week old.
    /// </summary>
    public Calculated<double> ExchangeRate(Currency from, Currency to, DateOnly day)
    {
        if (from == to)
            return 1;

        var prices = this[ReferenceKind.Prices];
        if (prices.FindRate($"{from}", $"{to}") is var (series, isInverse))
        {
            var rates = new PriceSeries(series, prices.Series[series]);
            if (rates.StartsBy(day) && !rates.IsStaleOn(day) && rates.On(day) > 0)
                return isInverse ? 1 / rates.On(day) : rates.On(day);
        }

        return new Absent($"There is no price series {from}{to} or {to}{from} for the end of {Month.Of(day)}.");
    }

    /// <summary>The monthly returns of the platform's index with this name.</summary>
    /// <returns>Null if there is no such index or it has no published month, so that a stand-in can be used.</returns>
    private ReturnSeries? PublishedIndex(string name)
    {
        if (!IndexName.Is(name))
            return null;

        var published = indices()
            ?.Indices.First(index => Names.Match(IndexName.Of(index.Currency, index.Category), name));
        return published is not null && published.Months.Any() ? published.Series() : null;
    }
}
