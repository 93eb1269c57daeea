using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>An event from an upstream service that has been received and is waiting to be processed.</summary>
/// <param name="Id">The number of the event's journal entry.</param>
/// <param name="After">The number of the journal entry that must be processed before this one, or 0.</param>
internal sealed record InboxMessage(
    long Id,
    string Stream,
    long After,
    string Kind,
    JsonElement Message,
    string? Trace = null
);

/// <summary>
/// Processes each incoming event exactly once and in journal order, although the broker can deliver events more than
/// once and in any order.
/// </summary>
/// <remarks>
/// Each event is first saved as an <see cref="InboxMessage"/>. Then every saved message that is next in its stream is
/// processed. If two replicas do this at once, the one that saves last sees both messages, so none is left waiting.
/// </remarks>
internal sealed class Inbox<TState, TInput, TEvent>(
    ServiceDefinition service,
    IDocumentStore store,
    StreamRepository<TState> streams,
    BlobStore blobs
)
    where TState : IDecider<TState, TInput, TEvent>, new()
    where TInput : IStageEvent
    where TEvent : IStageEvent
{
    private readonly Histogram<double> decisionDuration = Telemetry.Meter.CreateHistogram<double>(
        "mpi.decision.duration",
        "s",
        "How long a stage took over a journal entry"
    );

    /// <summary>Processes an event in its manager's stream. Different managers' streams run in parallel.</summary>
    public Task ProcessAsync(TInput input, CancellationToken cancellationToken)
    {
        var stream = input.Entry.Manager is { } manager ? $"manager-{manager}" : "platform";
        return ProcessAsync(input, stream, after: input.Entry.Previous, cancellationToken);
    }

    /// <summary>
    /// Processes an event in the given stream. It waits in the inbox until the entry numbered <paramref name="after"/>
    /// has been processed.
    /// </summary>
    public async Task ProcessAsync(TInput input, string stream, long after, CancellationToken cancellationToken)
    {
        await SaveToInboxAsync(input, stream, after, cancellationToken);

        await using var loaded = await streams.OpenAsync(stream, cancellationToken);
        while (await NextAsync(loaded.Session, stream, loaded.Position, cancellationToken) is { } next)
        {
            var isDuplicate = next.After != loaded.Position;
            using var activity = isDuplicate ? null : Telemetry.Resume($"{service.Name} decide", next.Trace);
            if (!isDuplicate)
                loaded.Append(Decide(loaded.State, next, activity));

            // The new event and the removal of the inbox message commit in one transaction.
            loaded.Session.Delete(next);
            await loaded.SaveAsync(cancellationToken);
        }
    }

    private async Task SaveToInboxAsync(TInput input, string stream, long after, CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        session.Store(
            new InboxMessage(
                Id: input.Entry.Number,
                Stream: stream,
                After: after,
                Kind: Topology.ExchangeOf(input.GetType()),
                Message: JsonSerializer.SerializeToElement<object>(input, Json.Options),
                Trace: Activity.Current?.Id
            )
        );
        await session.SaveChangesAsync(cancellationToken);
    }

    /// <summary>Finds the message that is next in the stream, or a duplicate of one that has been processed.</summary>
    private static Task<InboxMessage?> NextAsync(
        IQuerySession session,
        string stream,
        long position,
        CancellationToken cancellationToken
    ) =>
        session
            .Query<InboxMessage>()
            .FirstOrDefaultAsync(message => message.Stream == stream && message.After <= position, cancellationToken);

    private TEvent Decide(TState state, InboxMessage next, Activity? activity)
    {
        var input = (TInput)next.Message.Deserialize(Topology.TypeOf(next.Kind), Json.Options)!;
        activity?.SetTag("mpi.entry", input.Entry.Number).SetTag("mpi.manager", input.Entry.Manager);
        var started = Stopwatch.GetTimestamp();
        var decided = state.Decide(input, blobs);
        decisionDuration.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds,
            new TagList { { "mpi.stage", service.Name } }
        );
        return decided;
    }
}
