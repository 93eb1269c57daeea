namespace Mpi.Cli.LocalServers;

/// <summary>A server could not be started, stopped or reached. The message is shown to the user.</summary>
internal sealed class ServerException(string message, Exception? cause = null) : Exception(message, cause);
