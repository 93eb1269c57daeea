using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Reads every manager's results as at a release, or as at the drafts, from the read models.</summary>
internal static class ResultsReader
{
    /// <returns>Null while the portal is still catching up with that part of the journal.</returns>
    public static async Task<ResultsAsOf?> ReadAsync(
        ReadModelQueries records,
        Release? release,
        BlobStore blobs,
        CancellationToken cancellationToken
    )
    {
        var last = release?.Cut ?? (await records.BoardAsync(cancellationToken)).Cut;
        var entries = await records.JournalAsync(cancellationToken, upTo: last);
        var releases = (await records.ReleasesAsync(cancellationToken)).Take(release?.Sequence ?? int.MaxValue);
        return entries.Count(entry => entry.Contribution is not null) == last
            ? new ResultsAsOf(entries, releases, blobs)
            : null;
    }
}
