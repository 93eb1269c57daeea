using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Asks Publication to approve a draft. The request carries the latest journal entry number and the number of releases
/// that the portal holds, so that Publication can refuse if it is behind.
/// </summary>
internal sealed class Approvals(ReadModelQueries readModels, BlobStore blobs, IBus bus)
{
    public async Task<Result<Release>> ApproveAsync(
        Caller by,
        NewApproval approval,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Approver);
        var head = await bus.SendRequestAsync<ReadHead, JournalHead>(Role.Ingestion, new(), cancellationToken);
        var releases = await readModels.ReleasesAsync(cancellationToken);
        var request = new ApproveDraft(
            approval.Draft,
            by.Name,
            head.Value!.Number,
            releases.Count,
            approval.AllowMissing
        )
        {
            Note = approval.Note,
            RestatementReason = approval.RestatementReason
                ?? await SuggestReasonAsync(approval.Draft, cancellationToken),
        };
        return await bus.SendRequestAsync<ApproveDraft, Release>(Role.Publication, request, cancellationToken);
    }

    /// <summary>Every restatement carries a public reason, even if a script that gives none approves it.</summary>
    /// <returns>Null unless the draft is a restatement.</returns>
    private async Task<string?> SuggestReasonAsync(string id, CancellationToken cancellationToken)
    {
        var drafts = (await readModels.PendingDraftsAsync(cancellationToken)).Drafts;
        if (drafts.Find(candidate => candidate.Id == id) is not { Release.Version: > 1 } draft)
            return null;

        var (_, archive) = await DraftState.ReadAsync(readModels, cancellationToken);
        return RestatementReasons.Suggest(draft, DraftReviewer.CausesOf(draft, archive.Journal, blobs));
    }
}
