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
            Note(row.Portfolio, row.Month, row.Mandate, sentIn);
        }
    }

    public void Note(string portfolio, Month month, MandateKey mandate, Quarter sentIn)
    {
        if (!mandates.TryGetValue(mandate, out var position))
        {
            mandates[mandate] = position = TakeOns.Count;
            TakeOns = TakeOns.Add(new TakeOn(mandate, sentIn));
        }

        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(portfolios, portfolio, out var seen);
        if (!seen)
            known = new KnownPortfolio(portfolio, sentIn, month, position);
        else if (month >= known.LastMonth)
            known = known with { LastMonth = month, Mandate = position };
    }

    public Stored<Roster> Store() => blobs.Store(new Roster([.. portfolios.Values.OrderBy(known => known.Reference, Names.Comparer)]));
}
