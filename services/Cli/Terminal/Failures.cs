namespace Mpi.Cli;

/// <summary>A file has errors, which have been reported as findings.</summary>
internal sealed class FileRefusedException() : Exception("The file was refused.");

/// <summary>The arguments parse, but do not make sense together.</summary>
internal sealed class UsageException(string message) : Exception(message);
