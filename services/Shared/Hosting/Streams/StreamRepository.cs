using System.Collections.Concurrent;
using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>A stream's state as folded up to a version. It only saves work: any snapshot can be deleted.</summary>
/// <param name="Engine">Another version of the code may fold differently, and so ignores this.</param>
internal sealed record Snapshot(string Id, string Engine, long Version, long Position, JsonElement State);

/// <summary>Loads, and lets one caller at a time append to, the streams of one kind of state.</summary>
/// <remarks>The lock only spares retries within a process. Between processes, the expected version decides.</remarks>
internal sealed class StreamRepository<TState>(IDocumentStore store, Func<TState, object, TState> evolve)
    where TState : new()
{
    private readonly ConcurrentDictionary<string, SemaphoreSlim> locks = new();

    public async Task<TState> ReadAsync(string stream, CancellationToken cancellationToken)
    {
        await using var open = await LoadAsync(stream, null, cancellationToken);
        return open.State;
    }

    public async Task<LoadedStream<TState>> OpenAsync(string stream, CancellationToken cancellationToken)
    {
        var gate = locks.GetOrAdd(stream, _ => new SemaphoreSlim(1));
        await gate.WaitAsync(cancellationToken);
        return await LoadAsync(stream, gate, cancellationToken);
    }

    private async Task<LoadedStream<TState>> LoadAsync(
        string stream,
        SemaphoreSlim? gate,
        CancellationToken cancellationToken
    )
    {
        var open = new LoadedStream<TState>(stream, store.LightweightSession(), evolve, gate);
        try
        {
            await open.LoadAsync(cancellationToken);
            return open;
        }
        catch
        {
            await open.DisposeAsync();
            throw;
        }
    }
}
