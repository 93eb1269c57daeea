namespace Mpi.Cli.LocalServers;

/// <summary>
/// A folder in which PostgreSQL, RabbitMQ and Erlang are installed, such as a conda environment. It is used in place of
/// the system's own versions.
/// </summary>
internal sealed class ServerPrefix(string folder)
{
    private const string Setting = "MPI_SERVERS";

    private static readonly string[] RequiredPrograms = ["initdb", "postgres", "rabbitmq-server", "erl", "epmd"];

    // RabbitMQ's own start script comes first. The one in bin may be a wrapper that switches to the package's folders.
    private static readonly string[] ProgramFolders = ["lib/rabbitmq/sbin", "bin"];

    /// <summary>The prefix that <c>MPI_SERVERS</c> names, or null if it is not set.</summary>
    public static ServerPrefix? Configured =>
        Environment.GetEnvironmentVariable(Setting) is { Length: > 0 } configured ? new ServerPrefix(configured) : null;

    public string BinFolder => Path.GetFullPath(Path.Combine(folder, "bin"));

    /// <summary>
    /// Returns the program's path. An incomplete prefix is refused whichever program is asked for, because RabbitMQ
    /// would otherwise run on the system's Erlang without saying so.
    /// </summary>
    public string Find(string program)
    {
        var missing = RequiredPrograms.Union([program]).Where(name => PathOf(name) is null).ToList();
        if (missing.Count > 0)
            throw new ServerException(
                $"{Setting} is set, but {BinFolder} lacks {string.Join(", ", missing)}. "
                    + $"Install PostgreSQL and RabbitMQ there, or unset {Setting} to use the system's."
            );

        return PathOf(program)!;
    }

    private string? PathOf(string program) =>
        ProgramFolders
            .Select(programFolder => Path.GetFullPath(Path.Combine(folder, programFolder, program)))
            .FirstOrDefault(File.Exists);
}
