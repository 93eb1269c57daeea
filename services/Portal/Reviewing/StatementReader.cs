using System.Collections.Concurrent;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Reads the public statement of a release.</summary>
internal sealed class StatementReader(ReadModelQueries readModels, BlobStore blobs)
{
    // Anyone may ask for a statement, and preparing one reads the journal. A release never changes, so it is done once.
    private readonly ConcurrentDictionary<string, ReleaseStatement> statementsByHash = new();

    public async Task<Result<ReleaseStatement>> ReadAsync(ReleaseChoice choice, CancellationToken cancellationToken)
    {
        var releases = await readModels.ReleasesAsync(cancellationToken);
        if (choice.FindIn(releases) is not { } release)
            return Refusal.NotFound(choice.NotFoundMessage);
        if (statementsByHash.TryGetValue(release.Hash, out var known))
            return known;

        var hasEarlierReleases = releases.IndexOf(release) == release.Sequence - 1;
        var results = await ResultsReader.ReadAsync(readModels, release, blobs, cancellationToken);
        if (results is null || !hasEarlierReleases)
            return Refusal.Unavailable("The statement is still being prepared. Try again in a moment.");

        var previous = releases.ElementAtOrDefault(release.Sequence - 2);
        List<JournalEntry> journal = [.. results.Entries.Select(record => record.Entry)];
        var statement = new ReleaseStatements(release, previous, blobs).Prepare(
            journal,
            results.Constituents,
            results.Methodology
        );
        return statementsByHash.GetOrAdd(release.Hash, statement);
    }
}
