using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>
/// An event stream and its current state, as a unit of work. Appended events, the new snapshot and any other changes
/// made in <see cref="Session"/> commit in one transaction.
/// </summary>
internal sealed class LoadedStream<TState>(
    string id,
    IDocumentSession session,
    Func<TState, object, TState> evolve,
    SemaphoreSlim? streamLock
) : IAsyncDisposable
    where TState : new()
{
    private static readonly string Build = Engine.BuildOf(typeof(TState).Assembly);

    private readonly List<object> unsavedEvents = [];
    private long version;

    public IDocumentSession Session => session;
    public TState State { get; private set; } = new();

    /// <summary>The number of the last journal entry that this stream has processed.</summary>
    public long Position { get; private set; }

    /// <summary>Starts from the snapshot, if this build wrote it, and applies all later events.</summary>
    public async Task LoadAsync(CancellationToken cancellationToken)
    {
        var snapshot = await session.LoadAsync<Snapshot>(id, cancellationToken);
        if (snapshot is not null && snapshot.Engine == Build)
        {
            State = snapshot.State.Deserialize<TState>(Json.Options)!;
            Position = snapshot.Position;
            version = snapshot.Version;
        }

        var laterEvents = await session.Events.FetchStreamAsync(id, fromVersion: version + 1, token: cancellationToken);
        foreach (var stored in laterEvents)
            Apply(stored.Data);
    }

    /// <summary>Applies an event to <see cref="State"/> at once. <see cref="SaveAsync"/> stores it.</summary>
    public void Append(object @event)
    {
        Apply(@event);
        unsavedEvents.Add(@event);
    }

    /// <summary>Commits the changes. It fails if there are new events and another writer has appended first.</summary>
    public async Task SaveAsync(CancellationToken cancellationToken)
    {
        if (unsavedEvents.Count > 0)
        {
            // The version already counts the unsaved events, which is what Marten's expected version means.
            var isNewStream = version == unsavedEvents.Count;
            var appended = isNewStream
                ? session.Events.StartStream(id, unsavedEvents)
                : session.Events.Append(id, version, unsavedEvents);
            EventHashes.AddHeaders(appended);

            var stateJson = JsonSerializer.SerializeToElement(State, Json.Options);
            session.Store(new Snapshot(id, Build, version, Position, stateJson));
            unsavedEvents.Clear();
        }
        await session.SaveChangesAsync(cancellationToken);
    }

    public async ValueTask DisposeAsync()
    {
        streamLock?.Release();
        await session.DisposeAsync();
    }

    private void Apply(object @event)
    {
        State = evolve(State, @event);
        Position = (@event as IStageEvent)?.Entry.Number ?? Position;
        version++;
    }
}
