namespace Mpi.Calculations;

/// <summary>The reference data that a manager's register has reached. Each kind is loaded only if it is used.</summary>
internal sealed class Market(Func<ReferenceKind, ReferenceTable> load, Func<Figures?> indices)
{
    private readonly Dictionary<ReferenceKind, ReferenceTable> loaded = [];

    public Market(CompositeRegister register, Blobs blobs)
        : this(
            kind => ReferenceTable.Load(register.Reference(kind), blobs),
            () => register.Indices is { } filed ? blobs.Load(filed.Figures) : null)
    {
    }

    public ReferenceTable this[ReferenceKind kind] => loaded.TryGetValue(kind, out var table) ? table : loaded[kind] = load(kind);

    /// <summary>A filed benchmark, or one of the platform's own indices as last published.</summary>
    public ReturnSeries? Benchmark(string? name) => name is null ? null : Index(name) ?? this[ReferenceKind.Benchmarks].Monthly(name);

    /// <summary>From a price series such as GBPUSD, which is the dollars in a pound, or from its inverse. At most a week old.</summary>
    public double? ExchangeRate(Currency from, Currency to, DateOnly day)
    {
        return from == to ? 1 : Latest($"{from}{to}") ?? (1 / Latest($"{to}{from}"));

        double? Latest(string pair) => this[ReferenceKind.Prices].Series.GetValueOrDefault(pair) is not { } rates ? null
            : Enumerable.Range(0, 8).Select(back => rates.TryGetValue(day.AddDays(-back), out var rate) ? rate : (double?)null)
                .FirstOrDefault(rate => rate is not null);
    }

    /// <returns>Null also for an index that has no published month, so that a stand-in is used.</returns>
    private ReturnSeries? Index(string name) =>
        IndexName.Is(name) && indices()?.Indices.First(index => Names.Match(IndexName.Of(index.Currency, index.Category), name)) is { } ours
            && ours.Months.Any()
            ? ours.Series()
            : null;
}
