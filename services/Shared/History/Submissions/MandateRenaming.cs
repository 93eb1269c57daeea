using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Gives a mandate its new name in everything that a manager has sent (docs/methodology.md, "Renaming a mandate"). Each
/// row keeps its figures, its file and its line.
/// </summary>
/// <remarks>
/// The new name is free when a rename is recorded. A later decision can still get an earlier file accepted that uses
/// it. The two mandates then become one, and where both have a row, the later file's row is kept.
/// </remarks>
internal static class MandateRenaming
{
    public static SourceHistories Rename(this SourceHistories sources, MandateRenamed rename, BlobStore blobs) =>
        sources with
        {
            Reported = sources.Reported.RenameInReturns(rename, blobs),
            Valuations = RenameIn(sources.Valuations, rename, blobs, hash => RenameInValuations(hash, rename, blobs)),
            FirstValued = [.. sources.FirstValued.Select(rename.Apply).Distinct()],
            Holdings = sources.Holdings is null ? null : blobs.Store(RenameInModels(sources.Models(blobs), rename)),
        };

    /// <param name="history">A history whose batches hold returns, and not valuations.</param>
    public static PortfolioHistory RenameInReturns(
        this PortfolioHistory history,
        MandateRenamed rename,
        BlobStore blobs
    ) => RenameIn(history, rename, blobs, hash => RenameInBatch(hash, rename, blobs));

    /// <summary>A portfolio's name after the rename. Only a summary series, which is named after its mandate, changes.</summary>
    public static string ApplyToPortfolio(this MandateRenamed rename, string portfolio) =>
        SummarySeries.IsSummary(portfolio) && Names.Match(portfolio, SummarySeries.NameFor(rename.Mandate))
            ? SummarySeries.NameFor(rename.NewKey)
            : portfolio;

    /// <param name="renameInBatch">Takes a batch's hash, and returns that of the renamed batch.</param>
    private static PortfolioHistory RenameIn(
        PortfolioHistory history,
        MandateRenamed rename,
        BlobStore blobs,
        Func<string, string> renameInBatch
    )
    {
        if (!history.TakeOns.Exists(takeOn => takeOn.Mandate == rename.Mandate))
            return history;

        var takeOns = history
            .TakeOns.GroupBy(takeOn => rename.Apply(takeOn.Mandate), takeOn => takeOn.Quarter)
            .Select(quarters => new TakeOn(quarters.Key, quarters.Min()))
            .ToImmutableList();

        // A portfolio refers to its mandate by position in the take-ons.
        var newPositions = history.TakeOns.ConvertAll(old =>
            takeOns.FindIndex(takeOn => takeOn.Mandate == rename.Apply(old.Mandate))
        );
        var portfolios =
            from same in history
                .Portfolios(blobs)
                .GroupBy(known => rename.ApplyToPortfolio(known.Reference), Names.Comparer)
            let latest = same.MaxBy(known => known.LastMonth)
            select new KnownPortfolio(
                same.Key,
                same.Min(known => known.FirstSent),
                latest.LastMonth,
                newPositions[latest.Mandate]
            );

        return history with
        {
            Pages = history.Pages.ToImmutableSortedDictionary(page => page.Key, page => renameInBatch(page.Value)),
            TakeOns = takeOns,
            Roster = blobs.Store(new PortfolioList([.. portfolios.OrderBy(known => known.Reference, Names.Comparer)])),
        };
    }

    private static string RenameInBatch(string hash, MandateRenamed rename, BlobStore blobs)
    {
        var batch = ReturnBatch.Load(blobs, hash);
        if (!batch.Mandates.Contains(rename.Mandate))
            return hash;

        var rows = batch
            .Rows.Select(row =>
                row with
                {
                    Portfolio = rename.ApplyToPortfolio(row.Portfolio),
                    Mandate = rename.Apply(row.Mandate),
                }
            )
            .OrderBy(row => row.Portfolio, Names.Comparer)
            .ThenBy(row => row.Month)
            .ThenByDescending(row => row.Origin.Submission);
        return ReturnBatch.Of(batch.Quarter, [.. rows]).Store(blobs);
    }

    private static string RenameInValuations(string hash, MandateRenamed rename, BlobStore blobs)
    {
        var rows = ValuationHistory
            .Load(blobs, hash)
            .Select(row =>
                row with
                {
                    Portfolio = rename.ApplyToPortfolio(row.Portfolio),
                    Mandate = rename.Apply(row.Mandate),
                }
            )
            .OrderByDescending(row => row.Origin.Submission)
            .DistinctBy(row => (row.Portfolio.ToUpperInvariant(), row.Date));
        return ValuationHistory.Store(rows, blobs);
    }

    /// <remarks>Merging into empty holdings puts the models back in order of name.</remarks>
    private static Holdings RenameInModels(Holdings holdings, MandateRenamed rename) =>
        new Holdings([]).With(
            new Holdings(holdings.Models.ConvertAll(model => model with { Mandate = rename.Apply(model.Mandate) }))
        );
}
