using System.Runtime.CompilerServices;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Updates a manager's list of portfolios, and its mandates' take-on quarters, from the rows of a new file.
/// </summary>
internal sealed class PortfolioListBuilder
{
    private readonly PortfolioHistory history;
    private readonly BlobStore blobs;
    private readonly List<KnownPortfolio> portfolios;
    private readonly Dictionary<MandateKey, int> mandatePositions = [];
    private Dictionary<string, int>? positions;
    private int lastPosition = -1;
    private bool changed;
    private bool isSorted = true;

    public PortfolioListBuilder(PortfolioHistory history, BlobStore blobs)
    {
        this.history = history;
        this.blobs = blobs;
        portfolios = [.. history.Portfolios(blobs)];
        TakeOns = history.TakeOns;
        foreach (var takeOn in TakeOns)
            mandatePositions.Add(takeOn.Mandate, mandatePositions.Count);
    }

    public ImmutableList<TakeOn> TakeOns { get; private set; }

    /// <summary>Records each portfolio in a batch, with the last month for which it has a return.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReturnBatch batch, Quarter sentIn)
    {
        var mandateOfCode = new int[batch.Mandates.Count + 1];
        for (var code = 1; code < mandateOfCode.Length; code++)
            mandateOfCode[code] = PositionOf(batch.Mandates[code - 1], sentIn);

        var codes = batch.MandateCodes;
        var firstMonth = batch.Quarter.FirstMonth;
        var firstSlot = 0;
        lastPosition = -1;
        foreach (var portfolio in batch.Portfolios)
        {
            // Find the last month that has a row. Code 0 marks an empty slot.
            var offset = ReturnBatch.Months - 1;
            while (offset > 0 && codes[firstSlot + offset] == 0)
                offset--;

            Add(portfolio, firstMonth + offset, mandateOfCode[codes[firstSlot + offset]], sentIn);
            firstSlot += ReturnBatch.Months;
        }
    }

    public void Add(string portfolio, Month month, MandateKey mandate, Quarter sentIn) =>
        Add(portfolio, month, PositionOf(mandate, sentIn), sentIn);

    /// <summary>Stores the list in order of reference, or returns the existing one if nothing changed.</summary>
    public Stored<PortfolioList> Store()
    {
        if (!changed && history.Roster is { } existing)
            return existing;

        ImmutableArray<KnownPortfolio> sorted = isSorted
            ? [.. portfolios]
            : [.. portfolios.OrderBy(known => known.Reference, Names.Comparer)];
        return blobs.Store(new PortfolioList(sorted));
    }

    private int PositionOf(MandateKey mandate, Quarter sentIn)
    {
        if (mandatePositions.TryAdd(mandate, TakeOns.Count))
            TakeOns = TakeOns.Add(new TakeOn(mandate, sentIn));
        return mandatePositions[mandate];
    }

    /// <remarks>Batches are sorted like the portfolio list, so the next position is tried before searching.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(string portfolio, Month month, int mandate, Quarter sentIn)
    {
        var next = lastPosition + 1;
        var isNext = next < portfolios.Count && portfolios[next].Reference == portfolio;
        lastPosition = isNext ? next : FindOrAdd(portfolio, sentIn);

        var known = portfolios[lastPosition];
        if (month > known.LastMonth || (month == known.LastMonth && mandate != known.Mandate))
        {
            portfolios[lastPosition] = known with { LastMonth = month, Mandate = mandate };
            changed = true;
        }
    }

    /// <returns>The portfolio's position in the list. A new portfolio is added at the end.</returns>
    private int FindOrAdd(string portfolio, Quarter sentIn)
    {
        // A name that sorts after all the others must be new. The dictionary is built only when one does not.
        var sortsLast =
            isSorted && (portfolios.Count == 0 || Names.Comparer.Compare(portfolios[^1].Reference, portfolio) < 0);
        if (!sortsLast)
            positions ??= portfolios
                .Index()
                .ToDictionary(known => known.Item.Reference, known => known.Index, Names.Comparer);
        if (positions?.TryAdd(portfolio, portfolios.Count) == false)
            return positions[portfolio];

        isSorted = sortsLast;
        portfolios.Add(new KnownPortfolio(portfolio, sentIn, LastMonth: default, Mandate: -1));
        return portfolios.Count - 1;
    }
}
