using System.Runtime.InteropServices;

namespace Mpi.Calculations;

/// <summary>Notes the portfolios and mandates that a file brings.</summary>
internal sealed class RosterBuilder(PortfolioHistory history, Blobs blobs)
{
    private readonly Dictionary<string, KnownPortfolio> portfolios =
        history.Portfolios(blobs).ToDictionary(known => known.Reference, Names.Comparer);

    private readonly Dictionary<MandateKey, int> mandates =
        history.TakeOns.Index().ToDictionary(takeOn => takeOn.Item.Mandate, takeOn => takeOn.Index);

    public ImmutableList<TakeOn> TakeOns { get; private set; } = history.TakeOns;

    public void Note(ReturnBatch page, Quarter sentIn)
    {
        for (var index = 0; index < page.Count; index++)
        {
            var row = page[index];
            if (!mandates.TryGetValue(row.Mandate, out var mandate))
            {
                mandates[row.Mandate] = mandate = TakeOns.Count;
                TakeOns = TakeOns.Add(new TakeOn(row.Mandate, sentIn));
            }

            ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(portfolios, row.Portfolio, out var seen);
            if (!seen)
                known = new KnownPortfolio(row.Portfolio, sentIn, row.Month, mandate);
            else if (row.Month >= known.LastMonth)
                known = known with { LastMonth = row.Month, Mandate = mandate };
        }
    }

    public Stored<Roster> Store() => blobs.Store(new Roster([.. portfolios.Values.OrderBy(known => known.Reference, Names.Comparer)]));
}
