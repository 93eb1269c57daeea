namespace Mpi.Storage;

/// <summary>
/// The hashes that chain journal entries and releases, so that a change to any of them can be detected.
/// </summary>
internal static class RecordHashes
{
    /// <summary>
    /// Returns the entry with its hash set. The hash covers the entry's contents and the previous entry's hash.
    /// </summary>
    public static JournalEntry WithChainedHash(this JournalEntry entry, string previousHash) =>
        entry with
        {
            Hash = Json.Hash(entry with { Hash = previousHash }),
        };

    /// <summary>
    /// Returns the release with its hash set. The hash covers all its other properties, including the previous
    /// release's hash.
    /// </summary>
    public static Release WithHash(this Release release) =>
        release with
        {
            Hash = Json.Hash(release with { Hash = "" }),
        };
}
