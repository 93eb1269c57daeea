using Mpi.History;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Builds the review of one draft: its checks, what moved each figure, and the members of each index.</summary>
internal sealed class DraftReviewer
{
    /// <summary>Enough for a new quarter, which has three months of nine indices.</summary>
    private const int FiguresPerPage = 27;

    private readonly Draft draft;
    private readonly BlobStore blobs;
    private readonly ResultsAsOf results;
    private readonly IndexComposition composition;
    private readonly IndexComposition? publishedComposition;

    /// <param name="archive">The journal up to the drafts' cut, fully processed, and every release.</param>
    public DraftReviewer(Draft draft, PendingDrafts pending, Archive archive, BlobStore blobs)
    {
        this.draft = draft;
        this.blobs = blobs;
        results = new ResultsAsOf([.. archive.Journal], archive.Releases, blobs);
        var constituents = results.ConstituentsWith(pending.AdmissionsIn(draft, archive.Releases));
        composition = new IndexComposition(results, constituents, blobs);
        if (IsRestatement)
        {
            var publishedEntries = archive.Journal.Take((int)archive.Releases[^1].Cut);
            var published = new ResultsAsOf([.. publishedEntries], archive.Releases, blobs);
            publishedComposition = new IndexComposition(published, published.Constituents, blobs);
        }
    }

    private bool IsRestatement => draft.Release.Version > 1;

    private IReadOnlyList<IndexFigures> Indices => blobs.Load(draft.Figures).Indices;

    private ImmutableList<RestatedFigure> Changes => blobs.Load(draft.Changes);

    private List<Month> QuarterMonths =>
        [.. Enumerable.Range(0, ReturnBatch.Months).Select(offset => draft.Release.Quarter.FirstMonth + offset)];

    /// <summary>The journal entries that made a restatement differ from the published figures.</summary>
    public static List<JournalEntry> CausesOf(Draft draft, IEnumerable<EntryRecord> journal, BlobStore blobs)
    {
        var numbers = blobs.Load(draft.Changes).SelectMany(change => change.Causes).ToHashSet();
        return [.. journal.Select(record => record.Entry).Where(entry => numbers.Contains(entry.Number))];
    }

    /// <param name="page">Which page of the moved figures to analyse, from 1.</param>
    public DraftReview Review(DraftReadiness readiness, int page)
    {
        var pages = (IsRestatement ? RestatedFigures() : NewFigures()).Chunk(FiguresPerPage).ToList();
        var movements = new MovementAnalysis(composition, publishedComposition);
        var membership = new MembershipAnalysis(composition, publishedComposition);
        var checks = draft.AllChecks(blobs).OrderBy(check => check.Accepted is not null);
        var causes = CausesOf(draft, results.Entries, blobs);
        return new DraftReview
        {
            Readiness = readiness,
            Checks = [.. checks.Select(check => new ReviewedCheck(check, SubmissionBehind(check)))],
            Movements = [.. (pages.ElementAtOrDefault(page - 1) ?? []).Select(movements.Analyse)],
            Pages = Math.Max(1, pages.Count),
            Indices =
            [
                .. Indices.Select(index => membership.Analyse(index, MonthsOf(index))).OfType<IndexMembersReview>(),
            ],
            Causes = [.. causes.Select(ToHistoryItem)],
            SuggestedReason = IsRestatement ? RestatementReasons.Suggest(draft, causes) : null,
        };
    }

    private static HistoryItem ToHistoryItem(JournalEntry entry) =>
        new(entry.At, entry.By, entry.Input.Describe(), entry.Number, entry.Manager, entry.Reason);

    /// <remarks>Levels, trailing periods and percentiles follow from the monthly returns, so they are not analysed.</remarks>
    private IEnumerable<ChangedFigure> RestatedFigures() =>
        from change in Changes
        let isReturn = change.Figure == ChangedFigure.MonthlyReturn
        where isReturn || change.Figure.EndsWith(ChangedFigure.AllocationSuffix, StringComparison.Ordinal)
        orderby isReturn descending, ChangedFigure.SizeOf(change) descending
        let index = new IndexMonthKey(change.Currency, change.Category, change.Month ?? draft.Release.Quarter.LastMonth)
        select new ChangedFigure(index, change.Figure, change.Old, change.New);

    private IEnumerable<ChangedFigure> NewFigures() =>
        from index in Indices
        from figure in index.Months
        let key = new IndexMonthKey(index.Currency, index.Category, Month.Of(figure.Month))
        where key.Month.Quarter == draft.Release.Quarter
        orderby Math.Abs(figure.Return) descending
        select new ChangedFigure(key, ChangedFigure.MonthlyReturn, Before: null, figure.Return);

    /// <summary>The months of an index that the draft adds, or else changes, with the largest change in return first.</summary>
    private List<Month> MonthsOf(IndexFigures index)
    {
        if (!IsRestatement)
            return QuarterMonths;

        var months =
            from change in Changes
            where change.Currency == index.Currency && change.Category == index.Category
            where change.Figure is ChangedFigure.MonthlyReturn or "mandates"
            orderby change.Figure == ChangedFigure.MonthlyReturn descending, ChangedFigure.SizeOf(change) descending
            select change.Month!.Value;
        return [.. months.Distinct()];
    }

    /// <summary>
    /// For a check on one mandate's month, the file with the row that is furthest from zero. For any other check on a
    /// manager, the latest accepted file of returns or valuations.
    /// </summary>
    private long? SubmissionBehind(DraftCheck check)
    {
        if (check is { Manager: { } owner, Mandate: { } mandate, Month: { } month })
            return composition.CountedRows(owner, mandate, month).Values.MaxBy(row => Math.Abs(row.Return))?.Submission;
        if (check.Manager is null)
            return null;

        var latestResults = results
            .EntriesOf(check.Manager)
            .SelectMany(record => record.Verdicts ?? [])
            .GroupBy(result => result.Submission, (_, ofOneFile) => ofOneFile.Last());
        return latestResults
            .LastOrDefault(result => result is { Outcome: Outcome.Accepted, Batches.IsEmpty: false })
            ?.Submission;
    }
}
