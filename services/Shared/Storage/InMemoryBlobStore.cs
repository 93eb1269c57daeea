using System.Collections.Concurrent;

namespace Mpi.Storage;

/// <summary>
/// Holds blobs in memory. Anything that it does not have is read from <paramref name="fallback"/>, which is never
/// written to.
/// </summary>
internal sealed class InMemoryBlobStore(BlobStore? fallback = null) : BlobStore
{
    private readonly ConcurrentDictionary<string, byte[]> contentByHash = new();

    public override Stream Open(string hash) =>
        contentByHash.TryGetValue(hash, out var content)
            ? new MemoryStream(content, writable: false)
            : FallbackFor(hash).Open(hash);

    public override byte[] Get(string hash) =>
        contentByHash.TryGetValue(hash, out var content) ? content : FallbackFor(hash).Get(hash);

    /// <summary>Whether the content is in memory, and would not have to be read from the fallback.</summary>
    public bool Holds(string hash) => contentByHash.ContainsKey(hash);

    public override string Put(byte[] content)
    {
        var hash = HashOf(content);
        contentByHash.TryAdd(hash, content);
        return hash;
    }

    /// <remarks>
    /// Delegates to the fallback's own <c>Load</c>, because that store may hold a value that it has not serialised.
    /// </remarks>
    public override T Load<T>(Stored<T> stored) =>
        contentByHash.ContainsKey(stored.Hash) ? base.Load(stored) : FallbackFor(stored.Hash).Load(stored);

    private BlobStore FallbackFor(string hash) => fallback ?? throw new DamagedBlobException(hash, "is missing");
}
