namespace Mpi.Cli.LocalServers;

/// <summary>A server could not be started, stopped or reached. The message is written for the person at the terminal.</summary>
internal sealed class ServerException(string message, Exception? cause = null) : Exception(message, cause);
