namespace Mpi.Cli;

/// <summary>Ends a command whose arguments were parsed, but are invalid or conflict with each other.</summary>
internal sealed class UsageException(string message) : Exception(message);
