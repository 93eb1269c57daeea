using System.Runtime.InteropServices;
using CliWrap;
using CliWrap.Buffered;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>
/// Finds and runs the external programs that the local servers need. <c>scripts/install-servers</c> looks in the same
/// places.
/// </summary>
internal static class Programs
{
    private const string Packages = "PostgreSQL, RabbitMQ, OpenSSH's server and client, and ps";

    // An ordinary user's PATH usually leaves out the folders that hold daemons.
    private static readonly string[] SystemFolders =
    [
        "/usr/bin",
        "/bin",
        "/usr/sbin",
        "/usr/local/bin",
        "/usr/local/sbin",
        "/opt/homebrew/bin",
        "/opt/homebrew/sbin",
    ];

    private static IEnumerable<string> SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':').Where(Path.IsPathRooted).Union(SystemFolders);

    // RabbitMQ's start script takes Erlang from the PATH.
    private static IEnumerable<string> CommandPath =>
        ServerPrefix.Configured is { } prefix ? SearchPath.Prepend(prefix.BinFolder) : SearchPath;

    /// <summary>
    /// The path of the <c>dotnet</c> executable that runs this process, which may not be on the PATH.
    /// </summary>
    public static string Dotnet =>
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));

    public static string Find(string name, params IEnumerable<string> preferredFolders) =>
        preferredFolders.Concat(SearchPath).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
        ?? throw new ServerException(
            $"The program {name} is not installed. A local installation needs {Packages}. "
                + "Install them, or in a checkout let ./mpi up do so."
        );

    /// <summary>Finds a program of PostgreSQL or RabbitMQ. If <c>MPI_SERVERS</c> is set, it looks only there.</summary>
    public static string FindServer(string name, params IEnumerable<string> preferredFolders) =>
        ServerPrefix.Configured?.Find(name) ?? Find(name, preferredFolders);

    /// <summary>
    /// Creates a command that inherits no environment variables, so it sees neither the platform's secrets nor settings
    /// meant for another server.
    /// </summary>
    public static Command Command(string program, params IEnumerable<string> arguments) =>
        CliWrap
            .Cli.Wrap(Find(program))
            .WithArguments(arguments)
            .WithWorkingDirectory("/")
            .WithEnvironmentVariables(environment =>
            {
                foreach (string name in Environment.GetEnvironmentVariables().Keys)
                    environment.Set(name, null);

                environment.Set("PATH", string.Join(':', CommandPath));
                environment.Set("LC_ALL", OperatingSystem.IsMacOS() ? "en_US.UTF-8" : "C.UTF-8");
            });

    /// <summary>Runs the command to its end and returns what it printed.</summary>
    public static async Task<string> RunAsync(this Command command, string purpose, CancellationToken cancellationToken)
    {
        var result = await command.WithValidation(CommandResultValidation.None).ExecuteBufferedAsync(cancellationToken);

        return result.IsSuccess
            ? result.StandardOutput.Trim()
            : throw new ServerException(
                $"Could not {purpose} (exit code {result.ExitCode}):\n{result.StandardError.Trim()}"
            );
    }
}
