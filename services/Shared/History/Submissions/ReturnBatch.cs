using System.Runtime.CompilerServices;
using Mpi.Performance;

namespace Mpi.History;

/// <summary>
/// One manager's portfolio returns for one quarter, stored in columns. Each portfolio has three consecutive slots in
/// each column, one per month.
/// </summary>
/// <remarks>
/// Portfolios are sorted by name. Two batches can then be merged in one pass, and a mean is always summed in the same
/// order, whatever the order of rows in the file.
/// </remarks>
internal sealed partial class ReturnBatch
{
    public const int Months = 3;

    private readonly List<MandateKey> mandates = [];
    private readonly List<Origin> origins = [];
    private readonly Dictionary<MandateKey, int> mandateCodes = [];
    private readonly Dictionary<Origin, int> originCodes = [];
    private readonly string[] portfolios;

    // The columns, indexed by slot.
    private readonly int[] mandateOf;
    private readonly int[] originOf;
    private readonly int[] lineOf;
    private readonly double[] returnOf;

    /// <param name="capacity">The maximum number of portfolios.</param>
    public ReturnBatch(Quarter quarter, int capacity)
    {
        Quarter = quarter;
        portfolios = new string[capacity];

        var slots = Months * capacity;
        returnOf = new double[slots];
        mandateOf = new int[slots];
        originOf = new int[slots];
        lineOf = new int[slots];
        Assets = new WeightColumns(Allocation.AssetClasses.Length, capacity);
        Currencies = new WeightColumns(Allocation.CurrencyClasses.Length, capacity);
    }

    public Quarter Quarter { get; }

    public int PortfolioCount { get; private set; }

    public ReadOnlySpan<string> Portfolios => portfolios.AsSpan(0, PortfolioCount);

    /// <summary>The batch's mandates, in order of first appearance.</summary>
    public IReadOnlyList<MandateKey> Mandates => mandates;

    /// <summary>
    /// For each slot, the one-based position of its mandate in <see cref="Mandates"/>, or 0 if the slot is empty.
    /// </summary>
    public ReadOnlySpan<int> MandateCodes => mandateOf.AsSpan(0, Months * PortfolioCount);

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
            Portfolio: portfolios[slot / Months],
            Month: Quarter.FirstMonth + (slot % Months),
            Mandate: mandates[mandateOf[slot] - 1],
            Return: returnOf[slot],
            Allocation: slot % Months == Months - 1 ? AllocationOf(slot / Months) : null,
            Origin: origins[originOf[slot]],
            Line: lineOf[slot]
        );

    /// <param name="rows">
    /// Rows sorted by <see cref="ReturnRow.Compare"/>. If a portfolio has two rows for a month, the first is kept.
    /// </param>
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

    /// <returns>The portfolio's position in the batch.</returns>
    public int AddPortfolio(string name)
    {
        portfolios[PortfolioCount] = name;
        return PortfolioCount++;
    }

    /// <remarks>Slots must be filled in order.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int slot, int mandateCode, double value, int originCode, int line)
    {
        mandateOf[slot] = mandateCode;
        returnOf[slot] = value;
        originOf[slot] = originCode;
        lineOf[slot] = line;
    }

    public int CodeOf(MandateKey mandate) => 1 + GetOrAddCode(mandates, mandateCodes, mandate);

    public int CodeOf(Origin origin) => GetOrAddCode(origins, originCodes, origin);

    /// <returns>The slot of the portfolio's row for the month, or -1 if there is none.</returns>
    public int Find(string portfolio, Month month, ref int hint)
    {
        if (!SortedNames.Find(Portfolios, portfolio, ref hint))
            return -1;

        var slot = (Months * hint) + (month - Quarter.FirstMonth);
        return mandateOf[slot] != 0 ? slot : -1;
    }

    private Allocation? AllocationOf(int portfolio) =>
        Assets.Has(portfolio) || Currencies.Has(portfolio)
            ? new Allocation(Assets.Of(portfolio), Currencies.Of(portfolio))
            : null;

    private static int GetOrAddCode<T>(List<T> values, Dictionary<T, int> codes, T value)
        where T : class
    {
        if (codes.TryAdd(value, values.Count))
            values.Add(value);
        return codes[value];
    }
}
