using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Mpi.Storage;

/// <summary>
/// A store of immutable content, addressed by its SHA-256 hash. It holds original files, batches of rows, and results
/// that are too large for an event.
/// </summary>
/// <remarks>
/// The content behind a hash never changes, so a decision that reads or adds blobs is still a pure function.
/// </remarks>
internal abstract class BlobStore
{
    private const int MaxCachedValues = 1024;

    private readonly ConcurrentDictionary<Type, ConcurrentDictionary<string, object>> valuesByType = new();
    private readonly ConcurrentDictionary<string, WeakReference> weakCache = new();

    public static string HashOf(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string HashOf(Stream content)
    {
        content.Position = 0;
        var hash = Convert.ToHexStringLower(SHA256.HashData(content));
        content.Position = 0;
        return hash;
    }

    /// <summary>The content as a seekable stream.</summary>
    public abstract Stream Open(string hash);

    /// <summary>Like <see cref="Open"/>, but never loads large content into memory whole, which makes it slower.</summary>
    public virtual Stream OpenStream(string hash) => Open(hash);

    /// <summary>Stores the content and returns its hash.</summary>
    public abstract string Put(byte[] content);

    /// <summary>Starts storing content that is written as a stream.</summary>
    public virtual BlobWriter CreateWriter() => new BufferingBlobWriter(this);

    public virtual byte[] Get(string hash)
    {
        using var stream = Open(hash);
        var content = GC.AllocateUninitializedArray<byte>(checked((int)stream.Length));
        stream.ReadExactly(content);
        return content;
    }

    /// <summary>Stores a value as JSON and returns a typed reference to it.</summary>
    /// <remarks>The value is cached, so the caller must not change it afterwards.</remarks>
    public virtual Stored<T> Store<T>(T value)
        where T : class
    {
        var hash = Put(Json.Write(value));
        Cache(hash, value);
        return new Stored<T>(hash);
    }

    public virtual T Load<T>(Stored<T> stored)
        where T : class =>
        CacheOf<T>().TryGetValue(stored.Hash, out var known)
            ? (T)known
            : Cache(stored.Hash, Json.Read<T>(Get(stored.Hash)));

    /// <summary>
    /// Caches the parsed form of a blob by weak reference, for <see cref="FindCached"/>. The garbage collector can
    /// reclaim it at any time.
    /// </summary>
    public T CacheWeakly<T>(string hash, T value)
        where T : class
    {
        if (weakCache.Count >= MaxCachedValues)
            weakCache.Clear();
        weakCache[hash] = new WeakReference(value);
        return value;
    }

    /// <summary>
    /// The value that <see cref="CacheWeakly"/> cached for a hash, or null if it is no longer in memory.
    /// </summary>
    public T? FindCached<T>(string hash)
        where T : class => weakCache.GetValueOrDefault(hash)?.Target as T;

    private ConcurrentDictionary<string, object> CacheOf<T>() => valuesByType.GetOrAdd(typeof(T), _ => new());

    private T Cache<T>(string hash, T value)
        where T : class
    {
        var values = CacheOf<T>();

        if (values.Count >= MaxCachedValues)
            values.Clear();
        return (T)values.GetOrAdd(hash, value);
    }
}
