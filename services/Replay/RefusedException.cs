namespace Mpi.Replay;

/// <summary>The command cannot continue. The message tells the user why, and what to do.</summary>
internal sealed class RefusedException(string message, Exception? cause = null) : Exception(message, cause);
