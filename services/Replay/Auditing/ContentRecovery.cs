using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>Recovers damaged results by calculating them again from the journal and the original files.</summary>
/// <remarks>The same inputs always give the same bytes, so recalculated content has the hash of what was lost.</remarks>
internal static class ContentRecovery
{
    /// <returns>The content of each wanted hash that the calculation produced.</returns>
    public static Dictionary<string, byte[]> Recalculate(
        Archive archive,
        BlobStore stored,
        IEnumerable<string> wanted,
        Action<JournalEntry> progress
    )
    {
        var blobs = new InMemoryBlobStore(stored);
        var pipeline = new InMemoryPipeline(blobs);
        try
        {
            foreach (var release in archive.Releases)
            {
                pipeline.ProcessBatch(
                    [.. archive.Journal.Take((int)pipeline.Journal.Head..(int)release.Cut)],
                    progress
                );
                pipeline.ApplyRelease(release);
            }

            pipeline.ProcessBatch([.. archive.Journal.Skip((int)pipeline.Journal.Head)], progress);
        }
        catch (DamagedBlobException)
        {
            // An original is damaged too. What has been calculated so far is still good, and the caller reports the rest.
        }

        return wanted.Where(blobs.Holds).ToDictionary(hash => hash, blobs.Get);
    }
}
