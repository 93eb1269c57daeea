namespace Mpi.Cli;

/// <summary>The command cannot go on. The message says why, and what to do.</summary>
internal sealed class RefusedException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A file has errors, which have been reported as findings.</summary>
internal sealed class FileRefusedException() : Exception("The file was refused.");

/// <summary>The arguments parse, but do not make sense together.</summary>
internal sealed class UsageException(string message) : Exception(message);
