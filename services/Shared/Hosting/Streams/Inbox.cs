using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;
using Marten;
using Mpi.Storage;

namespace Mpi.Hosting;

/// <summary>
/// Processes each incoming event exactly once and in journal order, although the broker can deliver events more than
/// once and in any order.
/// </summary>
/// <remarks>
/// Each event is first saved as an <see cref="InboxMessage"/>. Then every saved message that is next in its stream is
/// processed. If two replicas do this at once, the one that saves last sees both messages, so none is left waiting.
/// A message that fails stays in the inbox with its error, until it succeeds or an operator abandons its entry.
/// </remarks>
internal sealed class Inbox<TState, TInput, TEvent>(
    ServiceDefinition service,
    IDocumentStore store,
    StreamRepository<TState> streams,
    BlobStore blobs,
    FailedEntries failedEntries
) : IInbox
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

        await ProcessWaitingAsync(stream, cancellationToken);
    }

    public async Task ProcessWaitingAsync(string stream, CancellationToken cancellationToken)
    {
        await using var loaded = await streams.OpenAsync(stream, cancellationToken);
        var abandonments = await loaded.Session.Query<KnownAbandonment>().ToListAsync(cancellationToken);
        while (await NextAsync(loaded.Session, stream, loaded.Position, cancellationToken) is { } next)
        {
            var isDuplicate = next.After != loaded.Position;
            JournalEntry? entry = null;
            try
            {
                using var activity = isDuplicate ? null : Telemetry.Resume($"{service.Name} decide", next.Trace);
                if (!isDuplicate)
                {
                    var input = (TInput)next.Message.Deserialize(Topology.TypeOf(next.Kind), Json.Options)!;
                    entry = input.Entry;
                    var abandonment = Abandonment.Covering(entry, abandonments.Select(known => known.Abandonment));
                    if (abandonment is null && next.Failure?.IsRecent == true)
                        return;

                    loaded.Append(Decide(loaded.State, input, abandonment, activity));
                }

                // The new event and the removal of the inbox message commit in one transaction.
                loaded.Session.Delete(next);
                await loaded.SaveAsync(cancellationToken);
            }
            catch (Exception e) when (!TransientFailures.IsTransient(e) && !cancellationToken.IsCancellationRequested)
            {
                await failedEntries.RecordAsync(next.Id, entry, e, cancellationToken);
                return;
            }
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

    private TEvent Decide(TState state, TInput input, Abandonment? abandonment, Activity? activity)
    {
        activity?.SetTag("mpi.entry", input.Entry.Number).SetTag("mpi.manager", input.Entry.Manager);
        var started = Stopwatch.GetTimestamp();
        var decided = state.DecideOrPassOver(input, abandonment, blobs);
        decisionDuration.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds,
            new TagList { { "mpi.stage", service.Name } }
        );
        return decided;
    }
}
