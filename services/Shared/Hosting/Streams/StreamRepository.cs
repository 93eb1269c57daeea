using System.Collections.Concurrent;
using System.Text.Json;
using Marten;

namespace Mpi.Hosting;

/// <summary>A stream's state at a given version. It is only a cache, so any snapshot can be deleted.</summary>
/// <param name="Engine">
/// The build that wrote it. Any other build ignores the snapshot, because it may build the state differently.
/// </param>
internal sealed record Snapshot(string Id, string Engine, long Version, long Position, JsonElement State);

/// <summary>Loads the event streams of one state type, for reading or for appending.</summary>
/// <remarks>
/// The per-stream lock only avoids retries within one process. Between processes, Marten's optimistic concurrency check
/// decides. See docs/decisions/0005-stream-loading.md.
/// </remarks>
internal sealed class StreamRepository<TState>(IDocumentStore store, Func<TState, object, TState> evolve)
    where TState : new()
{
    private readonly ConcurrentDictionary<string, SemaphoreSlim> locks = new();

    /// <summary>Reads the current state without taking the lock.</summary>
    public async Task<TState> ReadAsync(string stream, CancellationToken cancellationToken)
    {
        await using var loaded = await LoadAsync(stream, streamLock: null, cancellationToken);
        return loaded.State;
    }

    /// <summary>Loads a stream for appending. Other callers in this process wait until it is disposed.</summary>
    public async Task<LoadedStream<TState>> OpenAsync(string stream, CancellationToken cancellationToken)
    {
        var streamLock = locks.GetOrAdd(stream, _ => new SemaphoreSlim(1));
        await streamLock.WaitAsync(cancellationToken);
        return await LoadAsync(stream, streamLock, cancellationToken);
    }

    private async Task<LoadedStream<TState>> LoadAsync(
        string stream,
        SemaphoreSlim? streamLock,
        CancellationToken cancellationToken
    )
    {
        var loaded = new LoadedStream<TState>(stream, store.LightweightSession(), evolve, streamLock);
        try
        {
            await loaded.LoadAsync(cancellationToken);
            return loaded;
        }
        catch
        {
            await loaded.DisposeAsync();
            throw;
        }
    }
}
