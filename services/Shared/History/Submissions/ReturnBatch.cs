using System.Runtime.CompilerServices;
using Mpi.Performance;

namespace Mpi.History;

/// <summary>One manager's rows for one quarter, held in columns. Each portfolio has three slots, one for each month.</summary>
/// <remarks>
/// Portfolios are in order, which makes merging one pass, and gives every mean one order of addition whatever the order of the file.
/// </remarks>
internal sealed partial class ReturnBatch
{
    public const int Months = 3;

    private readonly List<MandateKey> mandates = [];
    private readonly List<Origin> origins = [];
    private readonly Dictionary<MandateKey, int> mandateCodes = [];
    private readonly Dictionary<Origin, int> originCodes = [];
    private readonly string[] portfolios;
    private readonly int[] mandateOf,
        originOf,
        lineOf;
    private readonly double[] returnOf;

    /// <param name="capacity">The most portfolios that it may be given.</param>
    public ReturnBatch(Quarter quarter, int capacity)
    {
        (Quarter, portfolios, returnOf) = (quarter, new string[capacity], new double[Months * capacity]);
        (mandateOf, originOf, lineOf) = (new int[returnOf.Length], new int[returnOf.Length], new int[returnOf.Length]);
        (Assets, Currencies) = (
            new(Allocation.AssetClasses.Length, capacity),
            new(Allocation.CurrencyClasses.Length, capacity)
        );
    }

    public Quarter Quarter { get; }

    public int PortfolioCount { get; private set; }

    public ReadOnlySpan<string> Portfolios => portfolios.AsSpan(0, PortfolioCount);

    /// <summary>In the order in which the rows first have them.</summary>
    public IReadOnlyList<MandateKey> Mandates => mandates;

    /// <summary>For each slot, a position in <see cref="Mandates"/> counted from one, or 0 if the slot is empty.</summary>
    public ReadOnlySpan<int> MandatesFromOne => mandateOf.AsSpan(0, Months * PortfolioCount);

    public ReadOnlySpan<double> Returns => returnOf.AsSpan(0, Months * PortfolioCount);

    /// <summary>Each portfolio's allocation in the quarter's last month, the only one that is published.</summary>
    public WeightColumns Assets { get; }

    /// <inheritdoc cref="Assets"/>
    public WeightColumns Currencies { get; }

    /// <summary>The slots that hold a row.</summary>
    public IEnumerable<int> Slots => Enumerable.Range(0, Months * PortfolioCount).Where(slot => mandateOf[slot] != 0);

    public IEnumerable<ReturnRow> Rows => Slots.Select(slot => this[slot]);

    public ReturnRow this[int slot] =>
        new(
            portfolios[slot / Months],
            Quarter.FirstMonth + (slot % Months),
            mandates[mandateOf[slot] - 1],
            returnOf[slot],
            slot % Months == Months - 1 ? AllocationOf(slot / Months) : null,
            origins[originOf[slot]],
            lineOf[slot]
        );

    /// <param name="rows">In the batch's order. Of two for one portfolio and month, the first holds.</param>
    public static ReturnBatch Of(Quarter quarter, IReadOnlyCollection<ReturnRow> rows)
    {
        var batch = new ReturnBatch(quarter, rows.DistinctBy(row => row.Portfolio, Names.Comparer).Count());
        foreach (var row in rows)
            batch.Add(row);
        return batch;
    }

    /// <inheritdoc cref="Of" path="/param"/>
    public void Add(in ReturnRow row)
    {
        var portfolio =
            PortfolioCount > 0 && Names.Match(portfolios[PortfolioCount - 1], row.Portfolio)
                ? PortfolioCount - 1
                : AddPortfolio(row.Portfolio);
        var slot = (Months * portfolio) + (row.Month - Quarter.FirstMonth);
        if (mandateOf[slot] != 0)
            return;

        Fill(slot, CodeOf(row.Mandate), row.Return, CodeOf(row.Origin), row.Line);
        if (row.Allocation?.Assets is { } assets)
            Assets.Set(portfolio, assets as double[] ?? [.. assets]);
        if (row.Allocation?.Currencies is { } currencies)
            Currencies.Set(portfolio, currencies as double[] ?? [.. currencies]);
    }

    /// <returns>Its position.</returns>
    public int AddPortfolio(string name)
    {
        portfolios[PortfolioCount] = name;
        return PortfolioCount++;
    }

    /// <remarks>Slots must be filled in order.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int slot, int mandateCode, double value, int originCode, int line) =>
        (mandateOf[slot], returnOf[slot], originOf[slot], lineOf[slot]) = (mandateCode, value, originCode, line);

    public int CodeOf(MandateKey mandate) => 1 + Code(mandates, mandateCodes, mandate);

    public int CodeOf(Origin origin) => Code(origins, originCodes, origin);

    /// <returns>The slot, or -1.</returns>
    public int Find(string portfolio, Month month, ref int hint) =>
        SortedNames.Find(Portfolios, portfolio, ref hint)
        && (Months * hint) + (month - Quarter.FirstMonth) is var slot
        && mandateOf[slot] != 0
            ? slot
            : -1;

    private Allocation? AllocationOf(int portfolio) =>
        Assets.Has(portfolio) || Currencies.Has(portfolio)
            ? new Allocation(Assets.Of(portfolio), Currencies.Of(portfolio))
            : null;

    private static int Code<T>(List<T> values, Dictionary<T, int> codes, T value)
        where T : class
    {
        if (codes.TryAdd(value, values.Count))
            values.Add(value);
        return codes[value];
    }
}
