using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>How files and retractions change a history of returns.</summary>
internal static class ReturnHistoryUpdates
{
    public static ReturnBatch Page(this PortfolioHistory history, Quarter quarter, BlobStore blobs) =>
        history.Pages.TryGetValue(quarter, out var hash)
            ? ReturnBatch.Load(blobs, hash)
            : new ReturnBatch(quarter, capacity: 0);

    public static ImmutableArray<KnownPortfolio> Portfolios(this PortfolioHistory history, BlobStore blobs) =>
        history.Roster is null ? [] : blobs.Load(history.Roster).Portfolios;

    /// <summary>A row adds a month or corrects it. Nothing is deleted by being left out.</summary>
    public static PortfolioHistory Merge(
        this PortfolioHistory history,
        Quarter sentIn,
        IReadOnlyDictionary<Quarter, string> batches,
        BlobStore blobs
    )
    {
        var roster = new PortfolioListBuilder(history, blobs);
        var pages = history.Pages.ToBuilder();
        foreach (var (quarter, hash) in batches)
        {
            var page = ReturnBatch.Load(blobs, hash);
            if (history.Pages.ContainsKey(quarter))
                page = Overlay(history.Page(quarter, blobs), page);

            // A quarter's first batch is its page as it stands, and so is stored once.
            pages[quarter] = history.Pages.ContainsKey(quarter) ? page.Store(blobs) : hash;
            roster.Note(page, sentIn);
        }
        return new PortfolioHistory(pages.ToImmutable(), roster.TakeOns, roster.Store(), sentIn);
    }

    public static bool Covers(this RowsRetracted retraction, in ReturnRow row) =>
        retraction.Covers(row.Portfolio, row.Month, row.Mandate);

    public static bool Covers(this RowsRetracted retraction, string portfolio, Month month, MandateKey? mandate) =>
        month >= retraction.From
        && month <= retraction.To
        && (retraction.Reference is null || Names.Match(retraction.Reference, portfolio))
        && (retraction.Mandate is null || retraction.Mandate == mandate);

    /// <remarks>The roster stays: a portfolio sent again is not new, and its mandate is not taken on a second time.</remarks>
    public static PortfolioHistory Retract(this PortfolioHistory history, RowsRetracted retraction, BlobStore blobs)
    {
        var pages = history.Pages.ToBuilder();
        foreach (
            var quarter in history.Pages.Keys.Where(quarter =>
                quarter >= retraction.From.Quarter && quarter <= retraction.To.Quarter
            )
        )
        {
            var kept = history.Page(quarter, blobs).Rows.Where(row => !retraction.Covers(row));
            pages[quarter] = ReturnBatch.Of(quarter, [.. kept]).Store(blobs);
        }

        return history with
        {
            Pages = pages.ToImmutable(),
        };
    }

    private static ReturnBatch Overlay(ReturnBatch known, ReturnBatch sent)
    {
        var page = new ReturnBatch(known.Quarter, known.PortfolioCount + sent.PortfolioCount);
        using IEnumerator<ReturnRow> left = known.Rows.GetEnumerator(),
            right = sent.Rows.GetEnumerator();
        for (var (hasLeft, hasRight) = (left.MoveNext(), right.MoveNext()); hasLeft || hasRight; )
        {
            var order =
                !hasLeft ? 1
                : !hasRight ? -1
                : ReturnRow.Compare(left.Current, right.Current);
            page.Add(
                order < 0 ? left.Current
                : order > 0 ? right.Current
                : Correct(left.Current, right.Current)
            );
            (hasLeft, hasRight) = (order > 0 ? hasLeft : left.MoveNext(), order < 0 ? hasRight : right.MoveNext());
        }

        return page;
    }

    /// <summary>A known month stays in its mandate, and keeps its origin until its return changes.</summary>
    private static ReturnRow Correct(ReturnRow known, ReturnRow sent)
    {
        // A return in another currency is no correction of this one.
        if (known.Mandate.Currency != sent.Mandate.Currency)
            return known;

        var allocation = sent.Allocation is null
            ? known.Allocation
            : new Allocation(
                sent.Allocation.Assets ?? known.Allocation?.Assets,
                sent.Allocation.Currencies ?? known.Allocation?.Currencies
            );
        return (known.Return == sent.Return ? known : sent) with { Mandate = known.Mandate, Allocation = allocation };
    }
}
