namespace Mpi.Contracts;

/// <summary>Recorded once for the platform and once for each manager, so that it has a place in every manager's order.</summary>
internal sealed record MethodologyAdopted(int Version, Quarter From, Methodology Values) : JournalPayload;

internal sealed record DraftRejected(string Draft) : JournalPayload;

internal sealed record FourEyesSet(bool Required) : JournalPayload;
