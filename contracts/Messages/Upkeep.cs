namespace Mpi.Contracts;

/// <summary>The six services in pipeline order, and the portal.</summary>
internal enum Role
{
    Ingestion,
    Validation,
    Returns,
    Composites,
    Risk,
    Publication,
    Portal,
}

/// <summary>Asks a service for its <see cref="Backlog"/>.</summary>
internal sealed record ReportStatus : IRequest<Backlog>;

/// <summary>The work that a service has not finished.</summary>
/// <param name="Unrelayed">The number of events in the outbox: committed, but not yet published.</param>
/// <param name="Parked">The number of events in the inbox that are waiting for an earlier one.</param>
/// <param name="Troubles">
/// Descriptions of background work that is failing, such as reading a drop folder or sending email.
/// </param>
internal sealed record Backlog(long Unrelayed, int Parked, ImmutableList<string> Troubles)
{
    /// <summary>The entries that the service could not process, up to a limit. Null if there are none.</summary>
    public ImmutableList<FailedMessage>? FailedEntries { get; init; }

    /// <summary>Facts that an operator should know, and that are not failures. Null if there are none.</summary>
    public ImmutableList<string>? Notices { get; init; }
}

/// <summary>Asks a service to check every stored event against its hash.</summary>
internal sealed record AuditEvents : IRequest<EventAudit>;

/// <summary>The number of events that were checked, and the problems found.</summary>
internal sealed record EventAudit(int Events, ImmutableList<string> Faults);

/// <summary>
/// Asks a service to publish all its events to the other services again. External subscribers receive nothing.
/// </summary>
/// <param name="Refold">
/// Whether the service first deletes its snapshots, so that state is rebuilt from the events.
/// </param>
internal sealed record ResendOutcomes(bool Refold = false) : IRequest<Done>;
