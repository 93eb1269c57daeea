using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>Reads and updates a manager's valuations, which are stored as one batch (a blob) per quarter.</summary>
internal static class ValuationHistory
{
    // Batches can be large, so they bypass the cache of BlobStore.Load.
    public static List<ValuationRow> Load(BlobStore blobs, string hash) =>
        Json.Read<List<ValuationRow>>(blobs.Get(hash));

    public static string Store(IEnumerable<ValuationRow> rows, BlobStore blobs) =>
        blobs.Put(Json.Write(rows.Order(ValuationRow.Order)));

    public static List<ValuationRow> Valuations(this PortfolioHistory history, Quarter quarter, BlobStore blobs) =>
        history.Pages.TryGetValue(quarter, out var hash) ? Load(blobs, hash) : [];

    /// <summary>
    /// Merges a file into the history. A row that is already known is corrected, and any other is added.
    /// </summary>
    public static PortfolioHistory Merge(
        PortfolioHistory history,
        Quarter sentIn,
        IReadOnlyDictionary<Quarter, string> batches,
        BlobStore blobs
    )
    {
        var portfolioList = new PortfolioListBuilder(history, blobs);
        var batchHashes = history.Pages.ToBuilder();
        foreach (var (quarter, hash) in batches)
        {
            var batch = new SortedSet<ValuationRow>(history.Valuations(quarter, blobs), ValuationRow.Order);
            foreach (var sent in Load(blobs, hash))
            {
                if (batch.TryGetValue(sent, out var known) && batch.Remove(known))
                    batch.Add(known.CorrectedBy(sent));
                else
                    batch.Add(sent);
            }

            batchHashes[quarter] = Store(batch, blobs);
            foreach (var row in batch)
                portfolioList.Add(row.Portfolio, Month.Of(row.Date), row.Mandate, sentIn);
        }

        return new PortfolioHistory(batchHashes.ToImmutable(), portfolioList.TakeOns, portfolioList.Store(), sentIn);
    }

    public static PortfolioHistory Retract(PortfolioHistory history, RowsRetracted retraction, BlobStore blobs)
    {
        var batchHashes = history.Pages.ToBuilder();
        foreach (var quarter in history.QuartersAffectedBy(retraction))
        {
            var kept = history
                .Valuations(quarter, blobs)
                .Where(row => !retraction.Covers(row.Portfolio, Month.Of(row.Date), row.Mandate));
            batchHashes[quarter] = Store(kept, blobs);
        }

        return history with
        {
            Pages = batchHashes.ToImmutable(),
        };
    }

    /// <summary>
    /// Each month of the quarter in which a portfolio has a valuation, in order of portfolio and month.
    /// </summary>
    public static IEnumerable<PortfolioMonth> Months(
        this PortfolioHistory history,
        Quarter quarter,
        BlobStore blobs,
        EngineRules rules
    )
    {
        var previousMonthRows = history
            .Valuations(quarter - 1, blobs)
            .Where(row => Month.Of(row.Date) == quarter.FirstMonth - 1);
        var portfolios = previousMonthRows
            .Concat(history.Valuations(quarter, blobs))
            .GroupBy(row => row.Portfolio, Names.Comparer);
        foreach (var rows in portfolios.OrderBy(rows => rows.Key, Names.Comparer))
        {
            for (var month = quarter.FirstMonth; month <= quarter.LastMonth; month += 1)
            {
                if (LastValuationIn(rows, month) is not { } closing)
                    continue;

                // The month opens with the previous month's closing valuation, or on its first day if there is none.
                var openingDate =
                    LastValuationIn(rows, month - 1) is { } last && PortfolioMonth.ClosesMonth(last.Date, rules)
                        ? last.Date
                        : (month - 1).LastDay.AddDays(1);
                yield return new PortfolioMonth(
                    month,
                    [.. rows.Where(row => row.Date >= openingDate && row.Date <= closing.Date)],
                    rules
                );
            }
        }
    }

    /// <summary>Each portfolio's whole history, in order of portfolio. It loads every batch.</summary>
    public static List<PortfolioValuations> ByPortfolio(this PortfolioHistory history, BlobStore blobs) =>
        [
            .. history
                .Pages.Values.SelectMany(hash => Load(blobs, hash))
                .GroupBy(row => row.Portfolio, Names.Comparer)
                .OrderBy(rows => rows.Key, Names.Comparer)
                .Select(rows => new PortfolioValuations([.. rows])),
        ];

    private static ValuationRow? LastValuationIn(IEnumerable<ValuationRow> rows, Month month) =>
        rows.LastOrDefault(row => row.Value is not null && Month.Of(row.Date) == month);
}
