using Mpi.Storage;

namespace Mpi.History;

/// <summary>
/// Builds the public form of a release, which is used for subscribers, the API and the portal's pages.
/// </summary>
internal static class PublicRelease
{
    public static IndexPublished Of(Release release, BlobStore blobs) =>
        new()
        {
            ReleaseId = release.Id.ToString(),
            Quarter = release.Id.Quarter.ToString(),
            Version = release.Id.Version,
            Sequence = release.Sequence,
            Supersedes = release.Supersedes?.ToString(),
            PublishedAt = release.ApprovedAt,
            MethodologyVersion = release.MethodologyVersion,
            Hash = release.Hash,
            PreviousHash = release.PreviousHash,
            Sufficiency = release.Sufficiency,
            Indices = blobs.Load(release.Figures).Indices,
            Restated =
            [
                .. blobs.Load(release.Changes).Where(change => change.Figure == "return").Select(ToRestatedReturn),
            ],
        };

    private static RestatedReturn ToRestatedReturn(RestatedFigure change) =>
        new(change.Currency, change.Category, change.Month!.Value.LastDay, change.Old, change.New, change.Material);
}
