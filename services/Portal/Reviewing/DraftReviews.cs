using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Says whether each draft is ready, and prepares its review. The Quarter page, the draft's page, the API and
/// <c>mpi drafts</c> all use it, so they agree.
/// </summary>
internal sealed class DraftReviews(ReadModelQueries readModels, MaintenanceService maintenance, BlobStore blobs)
{
    public async Task<List<DraftReadiness>> ListAsync(Caller caller, CancellationToken cancellationToken)
    {
        var progress = await maintenance.ProgressAsync(caller, cancellationToken);
        return await ListAsync(caller, progress, cancellationToken);
    }

    /// <summary>Always answers at once. While the portal is catching up, no draft is called ready.</summary>
    public async Task<List<DraftReadiness>> ListAsync(
        Caller caller,
        DraftProgress progress,
        CancellationToken cancellationToken
    )
    {
        caller.RequireStaff();
        var state = await DraftState.TryReadAsync(readModels, cancellationToken);
        var pending = state?.Pending ?? await readModels.PendingDraftsAsync(cancellationToken);
        var isCurrent = state is not null && pending.Cut >= progress.Journal;
        return [.. pending.Drafts.Select(draft => ReadinessOf(draft, state?.Archive, isCurrent))];
    }

    /// <param name="page">Which page of the moved figures to include, from 1.</param>
    public async Task<Result<DraftReview>> ReviewAsync(
        Caller caller,
        string id,
        int page,
        CancellationToken cancellationToken
    )
    {
        caller.RequireStaff();
        var progress = await maintenance.ProgressAsync(caller, cancellationToken);
        var (pending, archive) = await DraftState.ReadAsync(readModels, cancellationToken);
        if (pending.Drafts.Find(candidate => candidate.Id == id) is not { } draft)
            return Refusal.NotFound($"{Names.Printable(id)} is not a current draft. See `mpi drafts`.");

        var readiness = ReadinessOf(draft, archive, isCurrent: pending.Cut >= progress.Journal);
        var review = new DraftReviewer(draft, pending, archive, blobs).Review(readiness, page);
        return page >= 1 && page <= review.Pages ? review : new Refusal($"Give a page from 1 to {review.Pages}.");
    }

    private DraftReadiness ReadinessOf(Draft draft, Archive? archive, bool isCurrent)
    {
        var warnings = archive is null ? [] : new OpenWarnings(archive, blobs).Behind(draft);
        var queries = new Conversations(archive?.Journal ?? [])
            .Open()
            .Where(query => query.Month is not { } month || month.Quarter <= draft.Release.Quarter);
        var readiness = new DraftReadiness(
            draft,
            DraftStatus.Ready,
            draft.OpenChecks(blobs).Count,
            warnings,
            [.. queries]
        );
        var status = draft switch
        {
            { Rejection: not null } => DraftStatus.Rejected,
            { Obstacles.IsEmpty: false } => DraftStatus.HeldUp,
            _ when !isCurrent => DraftStatus.OutOfDate,
            { Release.Version: 1, Missing.IsEmpty: false } => DraftStatus.Incomplete,
            _ when readiness.OpenItems > 0 || draft.Checks is null => DraftStatus.NeedsReview,
            _ => DraftStatus.Ready,
        };
        return readiness with { Status = status };
    }
}
