namespace Mpi.Cli;

/// <summary>Ends a command because a file has errors, which have already been reported as findings.</summary>
internal sealed class FileRefusedException() : Exception("The file was refused.");
