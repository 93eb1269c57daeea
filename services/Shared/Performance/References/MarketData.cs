using Mpi.Storage;

namespace Mpi.Performance;

/// <summary>The reference data that a manager's register has reached. Each kind is loaded only if it is used.</summary>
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

    /// <summary>A filed benchmark, or one of the platform's own indices as last published.</summary>
    public ReturnSeries? Benchmark(string? name) =>
        name is null ? null : Index(name) ?? this[ReferenceKind.Benchmarks].Monthly(name);

    /// <summary>From a price series such as GBPUSD, which is the dollars in a pound, or from its inverse. At most a week old.</summary>
    public Calculated<double> ExchangeRate(Currency from, Currency to, DateOnly day)
    {
        if (from == to)
            return 1;

        var prices = this[ReferenceKind.Prices];
        if (prices.FindRate($"{from}", $"{to}") is var (series, isInverse))
        {
            var rates = new PriceLine(series, prices.Series[series]);
            if (rates.StartsBy(day) && !rates.IsOldOn(day) && rates.On(day) > 0)
                return isInverse ? 1 / rates.On(day) : rates.On(day);
        }

        return new Absent($"There is no price series {from}{to} or {to}{from} for the end of {Month.Of(day)}.");
    }

    /// <returns>Null also for an index that has no published month, so that a stand-in is used.</returns>
    private ReturnSeries? Index(string name) =>
        IndexName.Is(name)
        && indices()?.Indices.First(index => Names.Match(IndexName.Of(index.Currency, index.Category), name))
            is { } ours
        && ours.Months.Any()
            ? ours.Series()
            : null;
}
