using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>A manager's valuations, in one page per quarter.</summary>
internal static class ValuationHistory
{
    // Pages can be large, so they are not kept in the cache of Blobs.Load.
    public static List<ValuationRow> Load(BlobStore blobs, string hash) =>
        Json.Read<List<ValuationRow>>(blobs.Get(hash));

    public static string Store(IEnumerable<ValuationRow> rows, BlobStore blobs) =>
        blobs.Put(Json.Write(rows.Order(ValuationRow.Order)));

    public static List<ValuationRow> Valuations(this PortfolioHistory ledger, Quarter quarter, BlobStore blobs) =>
        ledger.Pages.TryGetValue(quarter, out var hash) ? Load(blobs, hash) : [];

    public static PortfolioHistory Merge(
        PortfolioHistory ledger,
        Quarter sentIn,
        IReadOnlyDictionary<Quarter, string> batches,
        BlobStore blobs
    )
    {
        var (roster, pages) = (new PortfolioListBuilder(ledger, blobs), ledger.Pages.ToBuilder());
        foreach (var (quarter, hash) in batches)
        {
            var page = new SortedSet<ValuationRow>(ledger.Valuations(quarter, blobs), ValuationRow.Order);
            foreach (var sent in Load(blobs, hash))
                page.Add(page.TryGetValue(sent, out var known) && page.Remove(known) ? known.CorrectedBy(sent) : sent);

            pages[quarter] = Store(page, blobs);
            foreach (var row in page)
                roster.Note(row.Portfolio, Month.Of(row.Date), row.Mandate, sentIn);
        }

        return new PortfolioHistory(pages.ToImmutable(), roster.TakeOns, roster.Store(), sentIn);
    }

    public static PortfolioHistory Retract(PortfolioHistory ledger, RowsRetracted retraction, BlobStore blobs) =>
        ledger with
        {
            Pages = ledger.Pages.SetItems(
                from quarter in ledger.Pages.Keys
                where quarter >= retraction.From.Quarter && quarter <= retraction.To.Quarter
                let kept = ledger
                    .Valuations(quarter, blobs)
                    .Where(row => !retraction.Covers(row.Portfolio, Month.Of(row.Date), row.Mandate))
                select KeyValuePair.Create(quarter, Store(kept, blobs))
            ),
        };

    /// <summary>Each month of the quarter in which a portfolio has a valuation, in order of portfolio and month.</summary>
    public static IEnumerable<PortfolioMonth> Months(
        this PortfolioHistory ledger,
        Quarter quarter,
        BlobStore blobs,
        EngineRules rules
    )
    {
        var openings = ledger.Valuations(quarter - 1, blobs).Where(row => Month.Of(row.Date) == quarter.FirstMonth - 1);
        var portfolios = openings
            .Concat(ledger.Valuations(quarter, blobs))
            .GroupBy(row => row.Portfolio, Names.Comparer);
        foreach (var rows in portfolios.OrderBy(rows => rows.Key, Names.Comparer))
        {
            for (var month = quarter.FirstMonth; month <= quarter.LastMonth; month += 1)
            {
                if (LastValued(rows, month) is not { } closing)
                    continue;

                var opens =
                    LastValued(rows, month - 1) is { } last && PortfolioMonth.ClosesMonth(last.Date, rules)
                        ? last.Date
                        : (month - 1).LastDay.AddDays(1);
                yield return new PortfolioMonth(
                    month,
                    [.. rows.Where(row => row.Date >= opens && row.Date <= closing.Date)],
                    rules
                );
            }
        }
    }

    /// <summary>Each portfolio's whole history, in order of portfolio. It loads every page.</summary>
    public static List<PortfolioValuations> ByPortfolio(this PortfolioHistory ledger, BlobStore blobs) =>
        [
            .. ledger
                .Pages.Values.SelectMany(hash => Load(blobs, hash))
                .GroupBy(row => row.Portfolio, Names.Comparer)
                .OrderBy(rows => rows.Key, Names.Comparer)
                .Select(rows => new PortfolioValuations([.. rows])),
        ];

    private static ValuationRow? LastValued(IEnumerable<ValuationRow> rows, Month month) =>
        rows.LastOrDefault(row => row.Value is not null && Month.Of(row.Date) == month);
}
