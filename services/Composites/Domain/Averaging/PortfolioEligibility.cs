using System.Runtime.CompilerServices;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>Whether a portfolio's month counts towards its mandate's return and, if not, why.</summary>
internal enum Eligibility : byte
{
    Eligible,

    /// <summary>
    /// The portfolio was first sent after its mandate's take-on, and does not count until the next quarter.
    /// </summary>
    NewPortfolio,

    /// <summary>The row is a summary series, and the mandate has individual portfolios for the same month.</summary>
    SummaryBesidePortfolios,
}

/// <summary>
/// Decides which portfolio returns count towards their mandate's return (docs/methodology.md, "Portfolios and
/// mandates").
/// </summary>
internal sealed class PortfolioEligibility(PortfolioHistory history, BlobStore blobs)
{
    private readonly Dictionary<MandateKey, TakeOn> takeOns = history.TakeOns.ToDictionary(takeOn => takeOn.Mandate);
    private readonly PortfolioListIndex portfolios = new(history.Portfolios(blobs));

    public Quarter FirstSent(string portfolio) => portfolios.Find(portfolio)!.Value.FirstSent;

    /// <summary>The eligibility of each slot of a batch. A slot is one portfolio's month.</summary>
    /// <remarks>
    /// A portfolio that was sent by its mandate's take-on quarter counts for all its months. Any other counts from the
    /// quarter after it was first sent, so that a manager cannot add portfolios with hindsight.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Eligibility[] Evaluate(ReturnBatch batch)
    {
        // A slot's mandate number is one-based, because 0 marks an empty slot. Arrays indexed by that number therefore
        // have one extra element, and mandate number n is batch.Mandates[n - 1].
        var takeOnQuarters = new Quarter[batch.Mandates.Count + 1];
        for (var mandateNumber = 1; mandateNumber < takeOnQuarters.Length; mandateNumber++)
            takeOnQuarters[mandateNumber] = takeOns[batch.Mandates[mandateNumber - 1]].Quarter;

        var mandates = batch.MandateCodes;
        var eligibility = new Eligibility[mandates.Length];

        // One flag for each mandate number and month: whether an individual portfolio counts in that month.
        var hasPortfolios = new bool[ReturnBatch.Months * takeOnQuarters.Length];
        var summarySlots = new List<int>();
        for (var portfolio = 0; portfolio < batch.PortfolioCount; portfolio++)
        {
            var name = batch.Portfolios[portfolio];
            var firstSent = FirstSent(name);
            var isSummary = SummarySeries.IsSummary(name);
            for (int month = 0, slot = ReturnBatch.Months * portfolio; month < ReturnBatch.Months; month++, slot++)
            {
                var joinedAfterTakeOn = firstSent > takeOnQuarters[mandates[slot]];
                var isTooNewToCount = joinedAfterTakeOn && batch.Quarter <= firstSent;
                if (isTooNewToCount)
                    eligibility[slot] = Eligibility.NewPortfolio;
                else if (isSummary)
                    summarySlots.Add(slot);
                else
                    hasPortfolios[(ReturnBatch.Months * mandates[slot]) + month] = true;
            }
        }

        foreach (var slot in summarySlots)
        {
            if (hasPortfolios[(ReturnBatch.Months * mandates[slot]) + (slot % ReturnBatch.Months)])
                eligibility[slot] = Eligibility.SummaryBesidePortfolios;
        }

        return eligibility;
    }
}
