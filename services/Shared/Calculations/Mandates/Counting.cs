namespace Mpi.Calculations;

internal enum Counted { Yes, NewPortfolio, SummaryBesidePortfolios }

/// <summary>Which rows count towards their mandate's mean.</summary>
internal sealed class Counting(PortfolioHistory history, Blobs blobs)
{
    private readonly Dictionary<MandateKey, Quarter> takeOns =
        history.TakeOns.ToDictionary(takeOn => takeOn.Mandate, takeOn => takeOn.Quarter);

    private readonly Dictionary<string, Quarter> firstSent =
        history.Portfolios(blobs).ToDictionary(known => known.Reference, known => known.FirstSent, Names.Comparer);

    public Quarter FirstSent(string portfolio) => firstSent[portfolio];

    /// <summary>Every row of the page, with whether it counts. Portfolios come first, in the page's order.</summary>
    public IEnumerable<(ReturnRow Row, Counted Counted)> Judge(ReturnBatch page)
    {
        var summaries = new List<ReturnRow>();
        var covered = new HashSet<(MandateKey, Month)>();
        foreach (var row in page.Rows)
        {
            if (IsNew(row))
            {
                yield return (row, Counted.NewPortfolio);
            }
            else if (SummarySeries.Is(row.Portfolio))
            {
                summaries.Add(row);
            }
            else
            {
                // Series sort before all references, so by now it is known whether there are any.
                if (summaries.Count > 0)
                    covered.Add((row.Mandate, row.Month));
                yield return (row, Counted.Yes);
            }
        }

        foreach (var row in summaries)
            yield return (row, covered.Contains((row.Mandate, row.Month)) ? Counted.SummaryBesidePortfolios : Counted.Yes);
    }

    /// <summary>
    /// A portfolio known by its mandate's take-on counts for all its months. Any other counts from the quarter after it was first
    /// sent, so that a manager cannot choose what to add with hindsight.
    /// </summary>
    private bool IsNew(in ReturnRow row) =>
        firstSent[row.Portfolio] is var sent && row.Month <= sent.LastMonth && sent > takeOns[row.Mandate];
}
