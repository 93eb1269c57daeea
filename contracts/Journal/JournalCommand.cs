namespace Mpi.Contracts;

/// <summary>A request to record a payload in the journal.</summary>
/// <param name="Manager">The manager's code or name, or null for a decision about the whole platform.</param>
internal sealed record JournalCommand(string? Manager, JournalPayload Input, string By, string? Reason = null);
