namespace Mpi.Contracts;

/// <summary>
/// Adopts a new version of the methodology from a quarter on. It is recorded once for the platform and once for each
/// manager, so that it has a position in every manager's sequence of entries.
/// </summary>
internal sealed record MethodologyAdopted(int Version, Quarter From, Methodology Values) : JournalPayload;

/// <summary>Rejects a draft, so that it cannot be approved.</summary>
internal sealed record DraftRejected(string Draft) : JournalPayload;

/// <summary>Turns on or off the rule that nobody approves a draft that depends on their own decision.</summary>
internal sealed record FourEyesSet(bool Required) : JournalPayload;

/// <summary>Accepts one of the checks on a draft. The entry's reason is the reviewer's note.</summary>
/// <param name="Check">The check's id, which changes if the figures behind the check change.</param>
internal sealed record CheckAccepted(string Check) : JournalPayload;

/// <summary>Lets the next release restate frozen months, from a quarter on.</summary>
internal sealed record FrozenMonthsReopened(Quarter From) : JournalPayload;
