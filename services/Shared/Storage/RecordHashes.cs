namespace Mpi.Storage;

/// <summary>The hashes that chain journal entries and releases, so that a change to any of them can be detected.</summary>
internal static class RecordHashes
{
    /// <summary>The entry with a hash that covers its own contents and the hash of the entry before it.</summary>
    public static JournalEntry SealedAfter(this JournalEntry entry, string previousHash) =>
        entry with
        {
            Hash = Json.Hash(entry with { Hash = previousHash }),
        };

    /// <summary>The release with a hash that covers all its other properties, the previous release's hash among them.</summary>
    public static Release Sealed(this Release release) => release with { Hash = Json.Hash(release with { Hash = "" }) };
}
