using Mpi.Replay;

namespace Mpi.Portal;

/// <summary>Reads the portal's copy of the journal, the releases and their signatures.</summary>
internal sealed class ArchiveReader(ReadModelQueries readModels, SigningKeys signingKeys)
{
    public async Task<Archive> ReadAsync(CancellationToken cancellationToken)
    {
        // Releases are read first, so that none can refer to an entry or a signature that arrived too late to be read.
        var releases = await readModels.ReleasesAsync(cancellationToken);
        var journal = await readModels.JournalAsync(cancellationToken);
        var signing = await signingKeys.RecordAsync(cancellationToken);
        return new Archive([.. journal], [.. releases]) { Signing = signing }.WithoutEntriesAfterGap();
    }
}
