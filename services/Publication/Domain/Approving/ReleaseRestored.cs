namespace Mpi.Publication.Domain;

/// <summary>A release taken back from the portal's copy after this service lost its schema. Subscribers are not told again.</summary>
internal sealed record ReleaseRestored(ReleaseApproved Approval);
