using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// A blob store for offline calculations, which persists nothing. Files are read from their original paths, and stored
/// values stay in memory without being serialised.
/// </summary>
/// <remarks>
/// The hash of a stored value is only a serial number, so equal values have different hashes. This can cause repeated
/// work, but never changes a figure.
/// </remarks>
internal sealed class LocalBlobStore : BlobStore
{
    private readonly InMemoryBlobStore inMemory = new();
    private readonly ConcurrentDictionary<string, FileStamp> files = new();
    private readonly ConditionalWeakTable<object, object> values = [];
    private long lastSerialNumber;

    /// <summary>
    /// Makes a file available under its hash. A pipe can be read only once, so it is copied into memory.
    /// </summary>
    /// <returns>The hash and length of the file's content.</returns>
    public (string Hash, long Length) AddFile(string path)
    {
        using var stream = OpenRead(path);
        if (!stream.CanSeek)
        {
            using var piped = new MemoryStream();
            stream.CopyTo(piped);
            return (Put(piped.ToArray()), piped.Length);
        }

        var stamp = FileStamp.Of(path, stream);
        var hash = HashOf(stream);
        files[hash] = stamp;
        return (hash, stamp.Length);
    }

    public override Stream Open(string hash)
    {
        if (!files.TryGetValue(hash, out var stamp))
            return inMemory.Open(hash);

        var stream = OpenRead(stamp.Path);
        if (FileStamp.Of(stamp.Path, stream) == stamp)
            return stream;

        stream.Dispose();
        throw stamp.ChangedError();
    }

    /// <summary>Throws if a file was modified after it was added, since the results may then be wrong.</summary>
    public void ThrowIfAnyFileChanged()
    {
        foreach (var hash in files.Keys)
            Open(hash).Dispose();
    }

    public override byte[] Get(string hash) => files.ContainsKey(hash) ? base.Get(hash) : inMemory.Get(hash);

    public override string Put(byte[] content) => inMemory.Put(content);

    public override Stored<T> Store<T>(T value)
    {
        var handle = new Stored<T>($"{Interlocked.Increment(ref lastSerialNumber)}");
        values.Add(handle, value);
        return handle;
    }

    public override T Load<T>(Stored<T> stored) =>
        values.TryGetValue(stored, out var value) ? (T)value : base.Load(stored);

    private static FileStream OpenRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 15);

    /// <summary>A file's length and modification time, which are compared to detect a change.</summary>
    private sealed record FileStamp(string Path, long Length, DateTime LastWritten)
    {
        public static FileStamp Of(string path, FileStream stream) =>
            new(path, stream.Length, File.GetLastWriteTimeUtc(stream.SafeFileHandle));

        public RefusedException ChangedError() =>
            new($"{Path} changed while it was being read. Run the command again.");
    }
}
