using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>
/// Caches the results behind the current drafts and behind one release, so that a page view does not read the whole
/// journal. Each is read again when the drafts change or another release is requested.
/// </summary>
internal sealed class ResultsCache(ReadModelQueries readModels, BlobStore blobs)
{
    // Concurrent requests share this cache without a lock, so a key and its results are replaced as one reference.
    private CachedDraft? cachedDraft;
    private CachedRelease? cachedRelease;

    /// <summary>The results behind the drafts. While the portal catches up, the last complete ones are used.</summary>
    public async Task<ResultsAsOf?> GetDraftResultsAsync(CancellationToken cancellationToken)
    {
        var revision = (await readModels.PendingDraftsAsync(cancellationToken)).Revision;
        if (cachedDraft?.Revision != revision)
        {
            var results = await ResultsReader.ReadAsync(readModels, null, blobs, cancellationToken);
            if (results is not null)
                cachedDraft = new CachedDraft(revision, results);
        }

        return cachedDraft?.Results;
    }

    /// <summary>The results that a release was made from, or null while the portal catches up.</summary>
    public async Task<ResultsAsOf?> GetReleaseResultsAsync(Release release, CancellationToken cancellationToken)
    {
        if (cachedRelease is { } cached && cached.Hash == release.Hash)
            return cached.Results;

        var results = await ResultsReader.ReadAsync(readModels, release, blobs, cancellationToken);
        if (results is not null)
            cachedRelease = new CachedRelease(release.Hash, results);
        return results;
    }

    public async Task<bool> HasInventedDataAsync(CancellationToken cancellationToken)
    {
        var results = await GetDraftResultsAsync(cancellationToken)
            ?? new ResultsAsOf(await readModels.JournalAsync(cancellationToken), [], blobs);
        return results.HasInventedData;
    }

    private sealed record CachedDraft(long Revision, ResultsAsOf Results);

    private sealed record CachedRelease(string Hash, ResultsAsOf Results);
}
