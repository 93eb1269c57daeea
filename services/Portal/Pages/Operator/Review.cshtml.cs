using Microsoft.AspNetCore.Mvc;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>One exact draft. Its address holds its fingerprint, so what is approved is what was read.</summary>
internal sealed class ReviewPage(ReadModelQueries records, Approvals approvals, BlobStore blobs) : StaffPage
{
    public Draft Draft { get; private set; } = null!;

    public ImmutableList<RestatedFigure> Changes => blobs.Load(Draft.Changes);

    public IReadOnlyList<IndexFigures> Indices => blobs.Load(Draft.Figures).Indices;

    public ImmutableList<IndexInclusion> Admissions => blobs.Load(Draft.Admissions);

    public async Task<List<JournalEntry>> CausesAsync() =>
        Changes.SelectMany(change => change.Causes).ToHashSet() is { Count: > 0 } causes
            ?
            [
                .. (await records.JournalAsync(Aborted, causes.Min() - 1, causes.Max()))
                    .Select(record => record.Entry)
                    .Where(entry => causes.Contains(entry.Number)),
            ]
            : [];

    public async Task<IActionResult> OnPostApproveAsync()
    {
        var answer = await approvals.ApproveAsync(
            Caller,
            new NewApproval(Draft.Id, Given("allowMissing") is not null),
            Aborted
        );
        if (answer.Value is not { } release)
            return Refuse(answer.Refusal!);

        var readable = await ProcessingWaiter.UntilAsync(
            async () => (await records.ReleasesAsync(Aborted)).Exists(known => known.Hash == release.Hash),
            Aborted
        );
        return LocalRedirect(readable ? $"/releases/{release.Id}" : "/operator");
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        if ((await records.BoardAsync(Aborted)).Drafts.Find(draft => draft.Id == Given("draft")) is not { } found)
            return Missing("This draft has changed or has been published. The quarter's board lists the present ones.");

        Draft = found;
        return null;
    }
}
