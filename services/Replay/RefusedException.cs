namespace Mpi.Replay;

/// <summary>The command cannot go on. The message says why, and what to do.</summary>
internal sealed class RefusedException(string message, Exception? cause = null) : Exception(message, cause);
