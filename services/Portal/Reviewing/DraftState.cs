using Mpi.Portal.Pages;
using Mpi.Replay;

namespace Mpi.Portal;

/// <summary>The current drafts, with the journal entries and the releases that they were prepared from.</summary>
internal sealed record DraftState(PendingDrafts Pending, Archive Archive)
{
    /// <exception cref="ProblemException">Some of the entries or their results have not reached the portal yet.</exception>
    public static async Task<DraftState> ReadAsync(ReadModelQueries readModels, CancellationToken cancellationToken)
    {
        // The read models arrive in separate messages, so for a moment after each entry they can disagree.
        DraftState? state = null;
        await ProcessingWaiter.WaitUntilAsync(
            async () => (state = await TryReadAsync(readModels, cancellationToken)) is not null,
            cancellationToken
        );
        return state ?? throw ProblemException.CatchingUp();
    }

    /// <returns>Null while the portal is catching up.</returns>
    public static async Task<DraftState?> TryReadAsync(ReadModelQueries readModels, CancellationToken cancellationToken)
    {
        var pending = await readModels.PendingDraftsAsync(cancellationToken);
        var releases = await readModels.ReleasesAsync(cancellationToken);
        var entries = await readModels.JournalAsync(cancellationToken, upTo: pending.Cut);
        var hasEveryEntry =
            entries.Count(entry => entry is { Contribution: not null, Verdicts: not null }) == pending.Cut;
        var wasApprovedMeanwhile = releases.Exists(release =>
            release.Cut > pending.Cut || pending.Drafts.Exists(draft => draft.Release == release.Id)
        );
        return hasEveryEntry && !wasApprovedMeanwhile
            ? new DraftState(pending, new Archive([.. entries], [.. releases]))
            : null;
    }
}
