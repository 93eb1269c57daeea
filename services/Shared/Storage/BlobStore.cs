using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Mpi.Storage;

/// <summary>Immutable content, addressed by its SHA-256: original files, batches and results too large for an event.</summary>
/// <remarks>What a hash names can never change, so a decision that reads or adds blobs is still a pure function.</remarks>
internal abstract class BlobStore
{
    private const int MostCached = 1024;

    private readonly ConcurrentDictionary<Type, ConcurrentDictionary<string, object>> cached = new();
    private readonly ConcurrentDictionary<string, WeakReference> noted = new();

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

    public abstract string Put(byte[] content);

    public virtual byte[] Get(string hash)
    {
        using var stream = Open(hash);
        var content = GC.AllocateUninitializedArray<byte>(checked((int)stream.Length));
        stream.ReadExactly(content);
        return content;
    }

    /// <remarks>The value must not be changed afterwards.</remarks>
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

    /// <summary>Lets <see cref="Recall"/> find what content was read as, until the garbage collector wants its memory.</summary>
    public T Note<T>(string hash, T value)
        where T : class
    {
        if (noted.Count >= MostCached)
            noted.Clear();
        noted[hash] = new WeakReference(value);
        return value;
    }

    public T? Recall<T>(string hash)
        where T : class => noted.GetValueOrDefault(hash)?.Target as T;

    private ConcurrentDictionary<string, object> CacheOf<T>() => cached.GetOrAdd(typeof(T), _ => new());

    private T Cache<T>(string hash, T value)
        where T : class
    {
        var values = CacheOf<T>();

        if (values.Count >= MostCached)
            values.Clear();
        return (T)values.GetOrAdd(hash, value);
    }
}
