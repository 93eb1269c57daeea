using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Applies accepted files and retractions to a history of reported returns (docs/methodology.md, "Portfolios and
/// mandates").
/// </summary>
internal static class ReturnHistoryUpdates
{
    /// <summary>The history's rows for one quarter. The batch is empty if there are none.</summary>
    public static ReturnBatch Batch(this PortfolioHistory history, Quarter quarter, BlobStore blobs) =>
        history.Pages.TryGetValue(quarter, out var hash)
            ? ReturnBatch.Load(blobs, hash)
            : new ReturnBatch(quarter, capacity: 0);

    public static ImmutableArray<KnownPortfolio> Portfolios(this PortfolioHistory history, BlobStore blobs) =>
        history.Roster is null ? [] : blobs.Load(history.Roster).Portfolios;

    /// <summary>
    /// Merges a file into the history. A row adds a month or corrects one. Months that the file omits are kept.
    /// </summary>
    public static PortfolioHistory Merge(
        this PortfolioHistory history,
        Quarter sentIn,
        IReadOnlyDictionary<Quarter, string> batches,
        BlobStore blobs
    )
    {
        var portfolioList = new PortfolioListBuilder(history, blobs);
        var batchHashes = history.Pages.ToBuilder();
        foreach (var (quarter, hash) in batches)
        {
            var batch = ReturnBatch.Load(blobs, hash);
            if (history.Pages.ContainsKey(quarter))
                batch = Overlay(history.Batch(quarter, blobs), batch);

            // The first batch sent for a quarter is used unchanged, so it is not stored a second time.
            batchHashes[quarter] = history.Pages.ContainsKey(quarter) ? batch.Store(blobs) : hash;
            portfolioList.Add(batch, sentIn);
        }
        return new PortfolioHistory(batchHashes.ToImmutable(), portfolioList.TakeOns, portfolioList.Store(), sentIn);
    }

    /// <summary>The quarters that have a batch and overlap the retraction's months.</summary>
    public static IEnumerable<Quarter> QuartersAffectedBy(this PortfolioHistory history, RowsRetracted retraction) =>
        history.Pages.Keys.Where(quarter => quarter >= retraction.From.Quarter && quarter <= retraction.To.Quarter);

    public static bool Covers(this RowsRetracted retraction, in ReturnRow row) =>
        retraction.Covers(row.Portfolio, row.Month, row.Mandate);

    public static bool Covers(this RowsRetracted retraction, string portfolio, Month month, MandateKey? mandate) =>
        month >= retraction.From
        && month <= retraction.To
        && (retraction.Reference is null || Names.Match(retraction.Reference, portfolio))
        && (retraction.Mandate is null || retraction.Mandate == mandate);

    /// <remarks>
    /// The portfolio list is kept, so a portfolio that is sent again does not count as new, and its mandate is not
    /// taken on a second time.
    /// </remarks>
    public static PortfolioHistory Retract(this PortfolioHistory history, RowsRetracted retraction, BlobStore blobs)
    {
        var batchHashes = history.Pages.ToBuilder();
        foreach (var quarter in history.QuartersAffectedBy(retraction))
        {
            var kept = history.Batch(quarter, blobs).Rows.Where(row => !retraction.Covers(row));
            batchHashes[quarter] = ReturnBatch.Of(quarter, [.. kept]).Store(blobs);
        }

        return history with
        {
            Pages = batchHashes.ToImmutable(),
        };
    }

    /// <summary>
    /// Merges two sorted batches in one pass. Where both have a row, the sent row corrects the known one.
    /// </summary>
    private static ReturnBatch Overlay(ReturnBatch known, ReturnBatch sent)
    {
        var batch = new ReturnBatch(known.Quarter, known.PortfolioCount + sent.PortfolioCount);
        using var knownRows = known.Rows.GetEnumerator();
        using var sentRows = sent.Rows.GetEnumerator();
        var hasKnown = knownRows.MoveNext();
        var hasSent = sentRows.MoveNext();
        while (hasKnown && hasSent)
        {
            var order = ReturnRow.Compare(knownRows.Current, sentRows.Current);
            if (order < 0)
                batch.Add(knownRows.Current);
            else if (order > 0)
                batch.Add(sentRows.Current);
            else
                batch.Add(Correct(knownRows.Current, sentRows.Current));

            if (order <= 0)
                hasKnown = knownRows.MoveNext();
            if (order >= 0)
                hasSent = sentRows.MoveNext();
        }

        for (; hasKnown; hasKnown = knownRows.MoveNext())
            batch.Add(knownRows.Current);
        for (; hasSent; hasSent = sentRows.MoveNext())
            batch.Add(sentRows.Current);

        return batch;
    }

    /// <summary>
    /// Applies a correction. The month stays in its original mandate, and keeps its origin unless the return changes.
    /// </summary>
    private static ReturnRow Correct(ReturnRow known, ReturnRow sent)
    {
        // A return in another currency does not correct this one.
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
