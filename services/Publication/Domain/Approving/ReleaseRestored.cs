namespace Mpi.Publication.Domain;

/// <summary>
/// Records that a release was restored from the portal's copy after this service lost its database schema. Unlike an
/// approval, it is not announced to subscribers.
/// </summary>
internal sealed record ReleaseRestored(ReleaseApproved Approval);
