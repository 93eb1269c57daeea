using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

internal enum EligiblePortfolio : byte
{
    Yes,
    NewPortfolio,
    SummaryBesidePortfolios,
}

/// <summary>Which rows count towards their mandate's mean.</summary>
internal sealed class PortfolioEligibility(PortfolioHistory history, BlobStore blobs)
{
    private readonly Dictionary<MandateKey, TakeOn> takeOns = history.TakeOns.ToDictionary(takeOn => takeOn.Mandate);
    private readonly PortfolioListIndex roster = new(history.Portfolios(blobs));

    public Quarter FirstSent(string portfolio) => roster.Find(portfolio)!.Value.FirstSent;

    /// <summary>For each of the page's slots, whether its row counts.</summary>
    /// <remarks>
    /// A portfolio known by its mandate's take-on counts for all its months. Any other counts from the quarter after it was first
    /// sent, so that a manager cannot choose what to add with hindsight.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EligiblePortfolio[] Judge(ReturnBatch page)
    {
        var takenOn = new Quarter[page.Mandates.Count + 1];
        for (var code = 1; code < takenOn.Length; code++)
            takenOn[code] = takeOns[page.Mandates[code - 1]].Quarter;

        var mandates = page.MandatesFromOne;
        var (counted, covered) = (
            new EligiblePortfolio[mandates.Length],
            new bool[ReturnBatch.Months * takenOn.Length]
        );
        var summaries = new List<int>();
        for (var portfolio = 0; portfolio < page.PortfolioCount; portfolio++)
        {
            var name = page.Portfolios[portfolio];
            var (sent, isSummary) = (FirstSent(name), SummarySeries.Is(name));
            for (int month = 0, slot = ReturnBatch.Months * portfolio; month < ReturnBatch.Months; month++, slot++)
            {
                if (page.Quarter <= sent && sent > takenOn[mandates[slot]])
                    counted[slot] = EligiblePortfolio.NewPortfolio;
                else if (isSummary)
                    summaries.Add(slot);
                else
                    covered[(ReturnBatch.Months * mandates[slot]) + month] = true;
            }
        }

        foreach (var slot in summaries)
        {
            if (covered[(ReturnBatch.Months * mandates[slot]) + (slot % ReturnBatch.Months)])
                counted[slot] = EligiblePortfolio.SummaryBesidePortfolios;
        }

        return counted;
    }
}
