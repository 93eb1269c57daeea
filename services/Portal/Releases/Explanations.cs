using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Explains an index's month, for staff only: it names every manager's rows.</summary>
internal sealed class Explanations(ReadModelQueries records, BlobStore blobs)
{
    /// <param name="release">Null for the first draft that reaches the month.</param>
    public async Task<Result<Explanation>> ExplainAsync(
        Caller caller,
        Currency currency,
        RiskCategory category,
        Month month,
        ReleaseChoice? release,
        CancellationToken cancellationToken
    )
    {
        caller.MustBeStaff();
        var releases = await records.ReleasesAsync(cancellationToken);
        var found = release is null
            ? OfDraft(await records.BoardAsync(cancellationToken), releases, month)
            : OfRelease(release, releases, month);
        if (found.Value is not { } basis)
            return new Refusal(found.Refusal!);

        var entries = await records.JournalAsync(cancellationToken, upTo: basis.Cut);
        return
            entries.Count == basis.Cut
            && entries.TrueForAll(entry => entry is { Contribution: not null, Verdicts: not null })
            ? new Explainer(basis, entries, blobs).Explain(currency, category, month)
            : throw ProblemException.CatchingUp();
    }

    private static Result<ExplanationSource> OfDraft(PendingDrafts board, List<Release> releases, Month month)
    {
        var index = board.Drafts.FindIndex(candidate => candidate.Release.Quarter >= month.Quarter);
        if (index < 0)
            return new Refusal($"No draft reaches {month}. See `mpi drafts`.");

        // Before the first release no draft builds on another.
        var drafts = releases.Count == 0 ? [board.Drafts[index]] : board.Drafts.Take(index + 1);
        return new ExplanationSource(
            board.Drafts[index].Id,
            board.Cut,
            board.Drafts[index].Figures,
            [.. releases.Select(earlier => earlier.Admissions), .. drafts.Select(earlier => earlier.Admissions)]
        );
    }

    private static Result<ExplanationSource> OfRelease(ReleaseChoice choice, List<Release> releases, Month month) =>
        choice.Among(releases) is not { } chosen ? new Refusal(choice.Absence)
        : month.Quarter > chosen.Id.Quarter
            ? new Refusal($"{chosen.Id} ends before {month}. Add --draft for a month that is not yet published.")
        : new ExplanationSource(
            $"{chosen.Id}",
            chosen.Cut,
            chosen.Figures,
            [.. releases.Take(chosen.Sequence).Select(earlier => earlier.Admissions)]
        );
}
