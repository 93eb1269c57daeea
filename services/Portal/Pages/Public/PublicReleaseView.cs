using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>A release as the public sees it. It holds nothing that subscribers are not sent.</summary>
internal sealed class PublicReleaseView
{
    private readonly HashSet<(Currency, RiskCategory, Month)> restated;

    private PublicReleaseView(List<Release> releases, Release release, BlobStore blobs)
    {
        (Published, Quarter, IsLatest) = (
            PublicRelease.Of(release, blobs),
            release.Id.Quarter,
            release == releases[^1]
        );
        restated =
        [
            .. from earlier in releases.Take(release.Sequence)
            from change in blobs.Load(earlier.Changes)
            where change.Figure == "return"
            select (change.Currency, change.Category, change.Month!.Value),
        ];
    }

    public IndexPublished Published { get; }

    public Quarter Quarter { get; }

    public bool IsLatest { get; }

    /// <summary>What a link must carry to stay in this release.</summary>
    public string? Pin => IsLatest ? null : Published.ReleaseId;

    /// <param name="id">Null for the latest.</param>
    public static PublicReleaseView? Of(List<Release> releases, string? id, BlobStore blobs) =>
        releases.FindLast(release => id is null || release.Id == ReleaseId.Read(id)) is { } chosen
            ? new(releases, chosen, blobs)
            : null;

    public IndexFigures Index(Currency currency, RiskCategory category) =>
        Published.Indices.Single(index => index.Currency == currency && index.Category == category);

    /// <summary>Whether this release or an earlier one changed the month's return after it was first published.</summary>
    public bool IsRestated(IndexFigures index, Month month) =>
        restated.Contains((index.Currency, index.Category, month));
}
