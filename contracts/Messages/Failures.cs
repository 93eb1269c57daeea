namespace Mpi.Contracts;

internal enum FailureKind
{
    /// <summary>The service read the message, and could not process it.</summary>
    Failed,

    /// <summary>The service has no consumer for this type of message.</summary>
    Skipped,

    /// <summary>The message is not valid JSON of any known type.</summary>
    Unreadable,
}

/// <summary>A message that a service has set aside.</summary>
/// <param name="Id">Identifies it to <c>mpi failures retry</c> and <c>mpi failures discard</c>.</param>
/// <param name="At">When it last failed. Null for a skipped message that does not say when it was sent.</param>
internal sealed record FailedMessage(string Id, Role Stage, FailureKind Kind, string Error, DateTimeOffset? At = null)
{
    /// <summary>The number of the journal entry that the message is about, if it can be read.</summary>
    public long? Entry { get; init; }

    public string? Manager { get; init; }

    /// <summary>The name of the entry's file, or of the stored file that is damaged.</summary>
    public string? File { get; init; }

    /// <summary>The hash of the damaged content that caused the failure, if that was the cause.</summary>
    public string? DamagedContent { get; init; }
}

/// <summary>Asks a stage to try its failed entries again now, and to count them.</summary>
/// <param name="Id">One failure's id, or null for all.</param>
internal sealed record RetryFailedEntries(string? Id = null) : IRequest<Done>;
