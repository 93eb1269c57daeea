using System.Text.Json;
using System.Text.Json.Serialization;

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
)
{
    /// <summary>Set if the latest attempt to process it failed.</summary>
    public InboxFailure? Failure { get; init; }
}

/// <param name="RetryAt">When the message is next tried, if nothing else happens in its stream.</param>
internal sealed record InboxFailure(FailedMessage Details, DateTimeOffset RetryAt)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);

    [JsonIgnore]
    public bool IsDue => RetryAt <= DateTimeOffset.UtcNow;

    /// <summary>
    /// Whether it is too soon to try again. A later message in the stream may be the repair, so each prompts an attempt,
    /// but a burst of them must not repeat a slow failure many times.
    /// </summary>
    [JsonIgnore]
    public bool IsRecent => !IsDue && DateTimeOffset.UtcNow - Details.At < ShortestPause;
}

/// <summary>A stage's copy of an abandonment.</summary>
/// <param name="Id">The number of the abandoned entry.</param>
internal sealed record KnownAbandonment(long Id, Abandonment Abandonment);

internal interface IInbox
{
    /// <summary>Processes the stream's waiting messages in order, until one is missing or fails.</summary>
    Task ProcessWaitingAsync(string stream, CancellationToken cancellationToken);
}
