using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Mpi.Contracts;

/// <summary>A value kept as JSON in <see cref="Blobs"/>. Events carry this, not the value.</summary>
internal sealed record Stored<T>(string Hash) where T : class;

/// <summary>Immutable content, addressed by its SHA-256: original files, batches and results too large for an event.</summary>
/// <remarks>What a hash names can never change, so a decision that reads or adds blobs is still a pure function.</remarks>
internal abstract class Blobs
{
    private const int MostCached = 1024;

    private readonly ConcurrentDictionary<Type, ConcurrentDictionary<string, object>> cached = new();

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

    public Stored<T> Store<T>(T value) where T : class => new(Put(Json.Write(value)));

    public T Load<T>(Stored<T> stored) where T : class
    {
        var values = cached.GetOrAdd(typeof(T), _ => new());
        if (values.TryGetValue(stored.Hash, out var known))
            return (T)known;

        if (values.Count >= MostCached)
            values.Clear();
        return (T)values.GetOrAdd(stored.Hash, Json.Read<T>(Get(stored.Hash)));
    }
}
