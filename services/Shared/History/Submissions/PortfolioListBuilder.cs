using System.Runtime.CompilerServices;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>Notes the portfolios and mandates that a file brings.</summary>
internal sealed class PortfolioListBuilder
{
    private readonly PortfolioHistory history;
    private readonly BlobStore blobs;
    private readonly List<KnownPortfolio> portfolios;
    private readonly Dictionary<MandateKey, int> mandates = [];
    private Dictionary<string, int>? positions;
    private int latest = -1;
    private bool changed,
        inOrder = true;

    public PortfolioListBuilder(PortfolioHistory history, BlobStore blobs)
    {
        (this.history, this.blobs, portfolios, TakeOns) = (
            history,
            blobs,
            [.. history.Portfolios(blobs)],
            history.TakeOns
        );
        foreach (var takeOn in TakeOns)
            mandates.Add(takeOn.Mandate, mandates.Count);
    }

    public ImmutableList<TakeOn> TakeOns { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(ReturnBatch page, Quarter sentIn)
    {
        var mandateOfCode = new int[page.Mandates.Count + 1];
        for (var code = 1; code < mandateOfCode.Length; code++)
            mandateOfCode[code] = PositionOf(page.Mandates[code - 1], sentIn);

        var codes = page.MandatesFromOne;
        var (slot, first) = (0, page.Quarter.FirstMonth);
        latest = -1;
        foreach (var portfolio in page.Portfolios)
        {
            var last =
                codes[slot + 2] != 0 ? 2
                : codes[slot + 1] != 0 ? 1
                : 0;
            Note(portfolio, first + last, mandateOfCode[codes[slot + last]], sentIn);
            slot += ReturnBatch.Months;
        }
    }

    public void Note(string portfolio, Month month, MandateKey mandate, Quarter sentIn) =>
        Note(portfolio, month, PositionOf(mandate, sentIn), sentIn);

    public Stored<PortfolioList> Store() =>
        !changed && history.Roster is { } same
            ? same
            : blobs.Store(
                new PortfolioList(
                    inOrder ? [.. portfolios] : [.. portfolios.OrderBy(known => known.Reference, Names.Comparer)]
                )
            );

    private int PositionOf(MandateKey mandate, Quarter sentIn)
    {
        if (mandates.TryAdd(mandate, TakeOns.Count))
            TakeOns = TakeOns.Add(new TakeOn(mandate, sentIn));
        return mandates[mandate];
    }

    /// <remarks>Pages are in the roster's order, so the portfolio is nearly always the next one.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(string portfolio, Month month, int mandate, Quarter sentIn)
    {
        latest =
            latest + 1 < portfolios.Count && portfolios[latest + 1].Reference == portfolio
                ? latest + 1
                : Find(portfolio, sentIn);
        var known = portfolios[latest];
        if (month > known.LastMonth || (month == known.LastMonth && mandate != known.Mandate))
            (portfolios[latest], changed) = (known with { LastMonth = month, Mandate = mandate }, true);
    }

    /// <returns>Its position, at the end if it is new.</returns>
    private int Find(string portfolio, Quarter sentIn)
    {
        var follows =
            inOrder && (portfolios.Count == 0 || Names.Comparer.Compare(portfolios[^1].Reference, portfolio) < 0);
        if (!follows)
            positions ??= portfolios
                .Index()
                .ToDictionary(known => known.Item.Reference, known => known.Index, Names.Comparer);
        if (positions?.TryAdd(portfolio, portfolios.Count) == false)
            return positions[portfolio];

        inOrder = follows;
        portfolios.Add(new KnownPortfolio(portfolio, sentIn, LastMonth: default, Mandate: -1));
        return portfolios.Count - 1;
    }
}
