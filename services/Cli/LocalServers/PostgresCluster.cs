using CliWrap;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>PostgreSQL's data directory, and how to run PostgreSQL's programs on it.</summary>
internal sealed class PostgresCluster(string directory)
{
    public bool Exists => Directory.Exists(directory);

    /// <summary>
    /// Creates the cluster in a temporary directory and then moves it into place, so that an interrupted start never
    /// leaves a partial cluster.
    /// </summary>
    /// <param name="statements">SQL to run as the superuser, one statement a line.</param>
    public async Task CreateAsync(string superuser, string statements, CancellationToken cancellationToken)
    {
        var temporaryDirectory = $"{directory}.new";
        if (Directory.Exists(temporaryDirectory))
            Directory.Delete(temporaryDirectory, recursive: true);
        Directory.CreateDirectory(temporaryDirectory);

        var temporary = new PostgresCluster(temporaryDirectory);
        await temporary
            .Command(
                "initdb",
                $"--username={superuser}",
                "--encoding=UTF8",
                "--locale=C",
                "--auth-local=reject",
                "--auth-host=scram-sha-256"
            )
            .RunAsync("create the PostgreSQL cluster", cancellationToken);

        // A failed statement is not echoed, since it may hold a password.
        await temporary
            .Command(
                "postgres",
                "--single",
                "-c",
                "exit_on_error=on",
                "-c",
                "log_min_error_statement=panic",
                "postgres"
            )
            .WithStandardInputPipe(PipeSource.FromString($"{statements}\n"))
            .RunAsync("create the database and its roles", cancellationToken);

        Directory.Move(temporaryDirectory, directory);
    }

    /// <summary>
    /// Removes the lock file of a crashed server. PostgreSQL would refuse to start if an unrelated process had been
    /// given the process id in that file.
    /// </summary>
    /// <remarks>
    /// This is safe, because PostgreSQL also refuses to start while any process is attached to the cluster's shared
    /// memory.
    /// </remarks>
    public void RemoveStaleLock() => File.Delete(Path.Combine(directory, "postmaster.pid"));

    public Command Command(string program, params string[] arguments)
    {
        var path = Programs.FindServer(program, BinFolders());
        if (!Environment.IsPrivilegedProcess)
            return Programs.Command("env", [$"PGDATA={directory}", path, .. arguments]);
        if (!OperatingSystem.IsLinux())
            throw new ServerException("PostgreSQL does not run as root. Run this command as an ordinary user.");

        // PostgreSQL refuses to run as root, and the postgres account may have no access to the parent folders, such as
        // /root. So root opens the directory, and PostgreSQL reaches it through the inherited file descriptor.
        const string AsPostgres = """
            chown -hR postgres: "$0" && export PGDATA=/proc/self/fd/3 &&
            exec setpriv --reuid=postgres --regid=postgres --init-groups "$@" 3<"$0"
            """;
        return Programs.Command("sh", ["-c", AsPostgres, directory, path, .. arguments]);
    }

    /// <summary>
    /// The folders in which Debian, Red Hat and Homebrew install each major version. The cluster's own version comes
    /// first, then the newest.
    /// </summary>
    private IEnumerable<string> BinFolders()
    {
        var versionFile = Path.Combine(directory, "PG_VERSION");
        var clusterVersion = File.Exists(versionFile) ? File.ReadAllText(versionFile).Trim() : null;

        return from prefix in (string[])
                ["/usr/lib/postgresql/", "/usr/pgsql-", "/opt/homebrew/opt/postgresql@", "/usr/local/opt/postgresql@"]
            let parent = Path.GetDirectoryName(prefix)!
            where Directory.Exists(parent)
            from home in Directory.EnumerateDirectories(parent, $"{Path.GetFileName(prefix)}??")
            let version = home[prefix.Length..]
            orderby version == clusterVersion descending, version descending
            select Path.Combine(home, "bin");
    }
}
