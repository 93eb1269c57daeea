using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Reads every manager's results as at a release, or as at the drafts, from the read models.</summary>
internal static class ResultsReader
{
    /// <returns>Null while the portal is still catching up with that part of the journal.</returns>
    public static async Task<ResultsAsOf?> ReadAsync(
        ReadModelQueries readModels,
        Release? release,
        BlobStore blobs,
        CancellationToken cancellationToken
    )
    {
        var lastEntry = release?.Cut ?? (await readModels.PendingDraftsAsync(cancellationToken)).Cut;
        var entries = await readModels.JournalAsync(cancellationToken, upTo: lastEntry);
        var releases = (await readModels.ReleasesAsync(cancellationToken)).Take(release?.Sequence ?? int.MaxValue);
        return entries.Count(entry => entry.Contribution is not null) == lastEntry
            ? new ResultsAsOf(entries, releases, blobs)
            : null;
    }
}
