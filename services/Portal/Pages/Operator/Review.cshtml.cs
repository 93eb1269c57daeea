using Microsoft.AspNetCore.Mvc;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Shows a draft release for approval or rejection.</summary>
/// <remarks>The URL holds the draft's fingerprint, so only the figures that were reviewed can be approved.</remarks>
internal sealed class ReviewPage(ReadModelQueries readModels, Approvals approvals, BlobStore blobs) : StaffPage
{
    public Draft Draft { get; private set; } = null!;

    public ImmutableList<DraftCheck> Checks => Draft.AllChecks(blobs);
    public ImmutableList<RestatedFigure> Changes => blobs.Load(Draft.Changes);

    public IReadOnlyList<IndexFigures> Indices => blobs.Load(Draft.Figures).Indices;

    public ImmutableList<IndexInclusion> Admissions => blobs.Load(Draft.Admissions);

    /// <summary>The journal entries that caused the draft to differ from the published figures.</summary>
    public async Task<List<JournalEntry>> CausesAsync()
    {
        var entryNumbers = Changes.SelectMany(change => change.Causes).ToHashSet();
        if (entryNumbers.Count == 0)
            return [];

        var records = await readModels.JournalAsync(RequestAborted, entryNumbers.Min() - 1, entryNumbers.Max());
        return [.. records.Select(record => record.Entry).Where(entry => entryNumbers.Contains(entry.Number))];
    }

    public async Task<IActionResult> OnPostApproveAsync()
    {
        var approval = new NewApproval(Draft.Id, RequestValue("allowMissing") is not null);
        var result = await approvals.ApproveAsync(Caller, approval, RequestAborted);
        if (result.Value is not { } release)
            return PageWithErrors(result.Refusal!);

        // The release's page exists only once the release has reached the read models.
        var isVisible = await ProcessingWaiter.WaitUntilAsync(
            async () => (await readModels.ReleasesAsync(RequestAborted)).Exists(known => known.Hash == release.Hash),
            RequestAborted
        );
        return LocalRedirect(isVisible ? $"/releases/{release.Id}" : "/operator");
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var pending = await readModels.PendingDraftsAsync(RequestAborted);
        if (pending.Drafts.Find(draft => draft.Id == RequestValue("draft")) is not { } found)
            return NotFoundPage(
                "This draft has changed or has been published. The Quarter page lists the current drafts."
            );

        Draft = found;
        return null;
    }
}
