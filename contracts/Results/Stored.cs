namespace Mpi.Contracts;

/// <summary>
/// A reference to a value that is kept as JSON in the blob store. Events carry this in place of the value.
/// </summary>
/// <param name="Hash">The SHA-256 of the value's JSON.</param>
internal sealed record Stored<T>(string Hash)
    where T : class;
