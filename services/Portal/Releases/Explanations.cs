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
        var index = pending.Drafts.FindIndex(candidate => candidate.Release.Quarter >= month.Quarter);
        if (index < 0)
            return Refusal.NotFound($"No draft reaches {month}. See `mpi drafts`.");

        // A draft builds on the drafts before it, except before the first release, when each stands alone.
        var drafts = releases.Count == 0 ? [pending.Drafts[index]] : pending.Drafts.Take(index + 1);
        return new ExplanationSource(
            pending.Drafts[index].Id,
            pending.Cut,
            pending.Drafts[index].Figures,
            [.. releases.Select(earlier => earlier.Admissions), .. drafts.Select(earlier => earlier.Admissions)]
        );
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
