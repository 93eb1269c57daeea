using Mpi.History;
using Mpi.Portal.Charts;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>A release as the public pages show it. It holds only data that subscribers are also sent.</summary>
internal sealed class PublicReleaseView
{
    private readonly HashSet<(Currency, RiskCategory, Month)> restatedMonths;

    private PublicReleaseView(List<Release> releases, Release release, BlobStore blobs)
    {
        Published = PublicRelease.Of(release, blobs);
        Quarter = release.Id.Quarter;
        IsLatest = release == releases[^1];
        restatedMonths =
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

    /// <summary>The <c>release</c> parameter that keeps a link on this release. The latest needs none.</summary>
    public string? LinkReleaseId => IsLatest ? null : Published.ReleaseId;

    /// <param name="id">Null for the latest.</param>
    /// <returns>Null if no such release has been published.</returns>
    public static PublicReleaseView? Of(List<Release> releases, string? id, BlobStore blobs) =>
        releases.FindLast(release => id is null || release.Id == ReleaseId.Read(id)) is { } chosen
            ? new(releases, chosen, blobs)
            : null;

    public IndexFigures Index(Currency currency, RiskCategory category) =>
        Published.Indices.Single(index => index.Currency == currency && index.Category == category);

    /// <summary>An index as a chart series, with its restated months marked.</summary>
    public ChartSeries ChartSeriesOf(IndexFigures index) =>
        ChartSeries.Of(index) with
        {
            IsRestated = month => IsRestated(index, month),
        };

    /// <summary>Whether this or an earlier release changed the month's return after its first publication.</summary>
    public bool IsRestated(IndexFigures index, Month month) =>
        restatedMonths.Contains((index.Currency, index.Category, month));
}
