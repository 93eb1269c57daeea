using System.Collections.Concurrent;

namespace Mpi.Storage;

/// <summary>Blobs held in memory. Reads fall back on <paramref name="beneath"/>, which is never written to.</summary>
internal sealed class InMemoryBlobStore(BlobStore? beneath = null) : BlobStore
{
    private readonly ConcurrentDictionary<string, byte[]> held = new();

    public override Stream Open(string hash) =>
        held.TryGetValue(hash, out var content) ? new MemoryStream(content, writable: false) : Beneath(hash).Open(hash);

    public override byte[] Get(string hash) =>
        held.TryGetValue(hash, out var content) ? content : Beneath(hash).Get(hash);

    public override string Put(byte[] content)
    {
        var hash = HashOf(content);
        held.TryAdd(hash, content);
        return hash;
    }

    /// <remarks>The blobs beneath may keep a value without ever writing it out.</remarks>
    public override T Load<T>(Stored<T> stored) =>
        held.ContainsKey(stored.Hash) ? base.Load(stored) : Beneath(stored.Hash).Load(stored);

    private BlobStore Beneath(string hash) => beneath ?? throw new DamagedBlobException(hash, "is missing");
}
