namespace Mpi.Ingestion.Domain;

/// <summary>What the journal remembers about a query, in order to check the replies to it.</summary>
/// <param name="Manager">The code of the manager to whom it was put.</param>
internal sealed record QueryState(string Manager, bool IsClosed = false);
