using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Blobs for a calculation that keeps nothing. Files are read where they lie, and values are never written out.</summary>
/// <remarks>A value's hash is only a serial number, so equal values' hashes differ. That can cost work, and changes no figure.</remarks>
internal sealed class LocalBlobStore : BlobStore
{
    private readonly InMemoryBlobStore held = new();
    private readonly ConcurrentDictionary<string, Original> files = new();
    private readonly ConditionalWeakTable<object, object> values = [];
    private long stored;

    /// <returns>The hash and length of the file's content.</returns>
    public (string Hash, long Length) Refer(string path)
    {
        using var stream = Read(path);
        if (!stream.CanSeek)
        {
            using var piped = new MemoryStream();
            stream.CopyTo(piped);
            return (Put(piped.ToArray()), piped.Length);
        }

        var original = Original.Of(path, stream);
        var hash = HashOf(stream);
        files[hash] = original;
        return (hash, original.Length);
    }

    public override Stream Open(string hash)
    {
        if (!files.TryGetValue(hash, out var original))
            return held.Open(hash);

        var stream = Read(original.Path);
        if (Original.Of(original.Path, stream) == original)
            return stream;

        stream.Dispose();
        throw original.Changed();
    }

    /// <summary>Refuses what has been calculated if a file was written to meanwhile.</summary>
    public void CheckFiles()
    {
        foreach (var hash in files.Keys)
            Open(hash).Dispose();
    }

    public override byte[] Get(string hash) => files.ContainsKey(hash) ? base.Get(hash) : held.Get(hash);

    public override string Put(byte[] content) => held.Put(content);

    public override Stored<T> Store<T>(T value)
    {
        var handle = new Stored<T>($"{Interlocked.Increment(ref stored)}");
        values.Add(handle, value);
        return handle;
    }

    public override T Load<T>(Stored<T> stored) =>
        values.TryGetValue(stored, out var value) ? (T)value : base.Load(stored);

    private static FileStream Read(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 15);

    private sealed record Original(string Path, long Length, DateTime Written)
    {
        public static Original Of(string path, FileStream stream) =>
            new(path, stream.Length, File.GetLastWriteTimeUtc(stream.SafeFileHandle));

        public RefusedException Changed() => new($"{Path} changed while it was being read. Run the command again.");
    }
}
