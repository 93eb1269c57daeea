using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>The two cuts that pages read, each kept until it moves, so that a page view does not read the whole journal.</summary>
internal sealed class ResultsCache(ReadModelQueries records, BlobStore blobs)
{
    private Tuple<long, ResultsAsOf>? drafted;
    private Tuple<string, ResultsAsOf>? published;

    /// <summary>As the drafts stand. While the portal catches up, the last whole cut serves.</summary>
    public async Task<ResultsAsOf?> DraftedAsync(CancellationToken cancellationToken)
    {
        var revision = (await records.BoardAsync(cancellationToken)).Revision;
        if (
            drafted?.Item1 != revision
            && await ResultsReader.ReadAsync(records, null, blobs, cancellationToken) is { } cut
        )
            drafted = Tuple.Create(revision, cut);
        return drafted?.Item2;
    }

    public async Task<ResultsAsOf?> OfAsync(Release release, CancellationToken cancellationToken)
    {
        if (published is { } known && known.Item1 == release.Hash)
            return known.Item2;

        var cut = await ResultsReader.ReadAsync(records, release, blobs, cancellationToken);
        published = cut is null ? published : Tuple.Create(release.Hash, cut);
        return cut;
    }

    public async Task<bool> HasInventedDataAsync(CancellationToken cancellationToken) =>
        (
            await DraftedAsync(cancellationToken)
            ?? new ResultsAsOf(await records.JournalAsync(cancellationToken), [], blobs)
        ).HasInventedData;
}
