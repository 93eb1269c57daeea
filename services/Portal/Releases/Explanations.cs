using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Explains how an index's return for one month was calculated. It is for staff only, because an explanation shows rows
/// from every manager.
/// </summary>
internal sealed class Explanations(ReadModelQueries readModels, BlobStore blobs)
{
    /// <param name="release">The release to explain, or null for the first draft that includes the month.</param>
    public async Task<Result<Explanation>> ExplainAsync(
        Caller caller,
        Currency currency,
        RiskCategory category,
        Month month,
        ReleaseChoice? release,
        CancellationToken cancellationToken
    )
    {
        caller.RequireStaff();
        var releases = await readModels.ReleasesAsync(cancellationToken);
        var found = release is null
            ? SourceFromDraft(await readModels.PendingDraftsAsync(cancellationToken), releases, month)
            : SourceFromRelease(release, releases, month);
        if (found.Value is not { } source)
            return found.ToRefusal();

        var entries = await readModels.JournalAsync(cancellationToken, upTo: source.Cut);
        var isComplete =
            entries.Count == source.Cut
            && entries.TrueForAll(entry => entry is { Contribution: not null, Verdicts: not null });
        if (!isComplete)
            throw ProblemException.CatchingUp();

        return new Explainer(source, entries, blobs).Explain(currency, category, month);
    }

    private static Result<ExplanationSource> SourceFromDraft(PendingDrafts pending, List<Release> releases, Month month)
    {
        if (pending.Drafts.Find(candidate => candidate.Release.Quarter >= month.Quarter) is not { } draft)
            return Refusal.NotFound($"No draft reaches {month}. See `mpi drafts`.");

        return new ExplanationSource(draft.Id, pending.Cut, draft.Figures, pending.AdmissionsIn(draft, releases));
    }

    private static Result<ExplanationSource> SourceFromRelease(
        ReleaseChoice choice,
        List<Release> releases,
        Month month
    )
    {
        if (choice.FindIn(releases) is not { } chosen)
            return Refusal.NotFound(choice.NotFoundMessage);
        if (month.Quarter > chosen.Id.Quarter)
            return Refusal.NotFound(
                $"{chosen.Id} ends before {month}. Add --draft for a month that is not yet published."
            );

        return new ExplanationSource(
            $"{chosen.Id}",
            chosen.Cut,
            chosen.Figures,
            [.. releases.Take(chosen.Sequence).Select(earlier => earlier.Admissions)]
        );
    }
}
