using Microsoft.AspNetCore.Mvc;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Shows a draft release for approval or rejection.</summary>
/// <remarks>The URL holds the draft's fingerprint, so only the figures that were reviewed can be approved.</remarks>
internal sealed class ReviewPage(
    ReadModelQueries readModels,
    DraftReviews reviews,
    Approvals approvals,
    BlobStore blobs
) : StaffPage
{
    public DraftReview Review { get; private set; } = null!;

    public Draft Draft => Review.Readiness.Draft;

    public bool IsRestatement => Draft.Release.Version > 1;

    public bool IsApprover => Caller.HasRole(AccessRole.Approver);

    /// <summary>Which page of the moved figures is shown, from 1.</summary>
    public int MovementsPage => (int)Math.Min(RequestNumber("figures") ?? 1, int.MaxValue);

    public ImmutableList<RestatedFigure> Changes => blobs.Load(Draft.Changes);

    public IReadOnlyList<IndexFigures> Indices => blobs.Load(Draft.Figures).Indices;

    public ImmutableList<IndexInclusion> Admissions => blobs.Load(Draft.Admissions);

    public async Task<IActionResult> OnPostApproveAsync()
    {
        Caller.RequireRole(AccessRole.Approver);
        var approval = new NewApproval(Draft.Id, RequestValue("allowMissing") is not null)
        {
            Note = RequestValue("note")?.Trim(),
            RestatementReason = RequestValue("publicReason")?.Trim() ?? Review.SuggestedReason,
        };
        if (approval.Note is null)
            return PageWithErrors("Give a note that says what you checked.");
        if (!ConfirmationStep.IsConfirmed(Request))
            return ConfirmationOf(approval).ToResult(ViewData);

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

    /// <summary>A decision that changes a figure also changes the draft's id, or may leave no draft at all.</summary>
    protected override async Task<IActionResult> RedirectAfterDecisionAsync(Recorded recorded)
    {
        await GetService<ProcessingWaiter>().WaitForDraftsAsync(recorded.Entries[^1].Number, RequestAborted);
        var pending = await readModels.PendingDraftsAsync(RequestAborted);
        var successor = pending.Drafts.Find(draft => draft.Release == Draft.Release);
        var path = successor is null ? "/operator" : $"/operator/drafts/{successor.Id}";
        return LocalRedirect(Links.To(path, (RecordedParameter, recorded.Entries[0].Number)));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var result = await reviews.ReviewAsync(Caller, RequestValue("draft") ?? "", MovementsPage, RequestAborted);
        if (result.Code == RefusalCode.NotFound)
            return NotFoundPage(
                "This draft has changed or has been published. The Quarter page lists the current drafts."
            );
        if (result.Value is not { } review)
            return NotFoundPage(result.Refusal!);

        Review = review;
        return null;
    }

    private ConfirmationStep ConfirmationOf(NewApproval approval)
    {
        List<string> statements =
        [
            $"Draft {Draft.Id} would be published and sent to every subscriber. That cannot be undone.",
            $"Your note, which only staff can read: {approval.Note}",
        ];
        if (IsRestatement)
            statements.Add($"The reason that everyone can read: {approval.RestatementReason}");
        if (approval.AllowMissing && !Draft.Missing.IsEmpty)
            statements.Add($"It would be published without {string.Join(", ", Draft.Missing)}.");

        var openItems = Review.Readiness.OpenItems;
        return new ConfirmationStep($"Publish {Draft.Release}?", "Confirm and publish", [.. statements])
        {
            Warning = openItems > 0 ? $"The review still has {DisplayFormat.Count(openItems, "open item")}." : null,
        };
    }
}
