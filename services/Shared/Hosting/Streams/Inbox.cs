using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>An outcome that has arrived and has not yet had its turn.</summary>
/// <param name="Id">Its entry's number.</param>
/// <param name="After">The number of the entry that must be taken first, or 0.</param>
internal sealed record InboxMessage(
    long Id,
    string Stream,
    long After,
    string Kind,
    JsonElement Message,
    string? Trace = null
);

/// <summary>Turns delivery that is repeated and unordered into decisions made once each, in order.</summary>
/// <remarks>
/// Every outcome is parked first, and then its stream takes all that it can. Whichever of two processes parks last sees what
/// the other parked, so nothing is left waiting.
/// </remarks>
internal sealed class Inbox<TLane, TInput, TEvent>(
    ServiceDefinition service,
    IDocumentStore store,
    StreamRepository<TLane> streams,
    BlobStore blobs
)
    where TLane : IDecider<TLane, TInput, TEvent>, new()
    where TInput : IStageEvent
    where TEvent : IStageEvent
{
    private readonly Histogram<double> decisions = Telemetry.Meter.CreateHistogram<double>(
        "mpi.decision.duration",
        "s",
        "How long a stage took over a journal entry"
    );

    /// <summary>Takes each manager's entries in that manager's order, side by side with other managers'.</summary>
    public Task TakeAsync(TInput input, CancellationToken cancellationToken) =>
        TakeAsync(
            input,
            input.Entry.Manager is { } manager ? $"manager-{manager}" : "platform",
            input.Entry.Previous,
            cancellationToken
        );

    public async Task TakeAsync(TInput input, string stream, long after, CancellationToken cancellationToken)
    {
        await using (var session = store.LightweightSession())
        {
            var message = JsonSerializer.SerializeToElement<object>(input, Json.Options);
            session.Store(
                new InboxMessage(
                    input.Entry.Number,
                    stream,
                    after,
                    Topology.ExchangeOf(input.GetType()),
                    message,
                    Activity.Current?.Id
                )
            );
            await session.SaveChangesAsync(cancellationToken);
        }

        await using var open = await streams.OpenAsync(stream, cancellationToken);
        while (await NextAsync(open.Session, stream, open.Position, cancellationToken) is { } next)
        {
            using var activity =
                next.After == open.Position ? Telemetry.Resume($"{service.Name} decide", next.Trace) : null;
            if (next.After == open.Position)
                open.Append(Decide(open.State, next, activity));
            open.Session.Delete(next);
            await open.SaveAsync(cancellationToken);
        }
    }

    /// <summary>The outcome whose turn it is, or a repeat of one that has had its turn.</summary>
    private static Task<InboxMessage?> NextAsync(
        IQuerySession session,
        string stream,
        long position,
        CancellationToken cancellationToken
    ) =>
        session
            .Query<InboxMessage>()
            .FirstOrDefaultAsync(parked => parked.Stream == stream && parked.After <= position, cancellationToken);

    private TEvent Decide(TLane lane, InboxMessage next, Activity? activity)
    {
        var input = (TInput)next.Message.Deserialize(Topology.TypeOf(next.Kind), Json.Options)!;
        activity?.SetTag("mpi.entry", input.Entry.Number).SetTag("mpi.manager", input.Entry.Manager);
        var started = Stopwatch.GetTimestamp();
        var outcome = lane.Decide(input, blobs);
        decisions.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, new TagList { { "mpi.stage", service.Name } });
        return outcome;
    }
}
