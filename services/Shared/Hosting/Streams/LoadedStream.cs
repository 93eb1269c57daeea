using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>One stream with its state. Events, the snapshot and whatever else is put in <see cref="Session"/> commit together.</summary>
internal sealed class LoadedStream<TState>(
    string id,
    IDocumentSession session,
    Func<TState, object, TState> evolve,
    SemaphoreSlim? gate
) : IAsyncDisposable
    where TState : new()
{
    private readonly List<object> pending = [];
    private long version;

    public IDocumentSession Session => session;
    public TState State { get; private set; } = new();

    /// <summary>The number of the last journal entry that has its outcome here.</summary>
    public long Position { get; private set; }

    public async Task LoadAsync(CancellationToken cancellationToken)
    {
        if (
            await session.LoadAsync<Snapshot>(id, cancellationToken) is { } snapshot
            && snapshot.Engine == Engine.Version
        )
            (version, Position, State) = (
                snapshot.Version,
                snapshot.Position,
                snapshot.State.Deserialize<TState>(Json.Options)!
            );

        foreach (
            var stored in await session.Events.FetchStreamAsync(id, fromVersion: version + 1, token: cancellationToken)
        )
            Apply(stored.Data);
    }

    public void Append(object happened)
    {
        Apply(happened);
        pending.Add(happened);
    }

    public async Task SaveAsync(CancellationToken cancellationToken)
    {
        if (pending.Count > 0)
        {
            EventHashes.Affix(
                version == pending.Count
                    ? session.Events.StartStream(id, pending)
                    : session.Events.Append(id, version, pending)
            );
            session.Store(
                new Snapshot(
                    id,
                    Engine.Version,
                    version,
                    Position,
                    JsonSerializer.SerializeToElement(State, Json.Options)
                )
            );
            pending.Clear();
        }
        await session.SaveChangesAsync(cancellationToken);
    }

    public async ValueTask DisposeAsync()
    {
        gate?.Release();
        await session.DisposeAsync();
    }

    private void Apply(object happened) =>
        (version, Position, State) = (
            version + 1,
            (happened as IStageEvent)?.Entry.Number ?? Position,
            evolve(State, happened)
        );
}
