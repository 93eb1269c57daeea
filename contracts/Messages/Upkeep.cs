namespace Mpi.Contracts;

/// <summary>The six services in the order of the flow, and the portal.</summary>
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

internal sealed record ReportStatus : IRequest<Backlog>;

/// <param name="Unrelayed">Events that are committed and not yet on the bus.</param>
/// <param name="Parked">Outcomes that wait for the one before them.</param>
/// <param name="Troubles">Background work that is failing, such as taking in a drop or sending mail.</param>
internal sealed record Backlog(long Unrelayed, int Parked, ImmutableList<string> Troubles);

/// <summary>Asks a service to check every stored event against its seal.</summary>
internal sealed record AuditEvents : IRequest<EventAudit>;

internal sealed record EventAudit(int Events, ImmutableList<string> Faults);

/// <summary>Asks a service to send all its outcomes again. Subscribers are sent nothing.</summary>
/// <param name="Refold">Whether it first discards its snapshots and folds its streams again.</param>
internal sealed record ResendOutcomes(bool Refold = false) : IRequest<Done>;
