using CliWrap;
using Command = CliWrap.Command;

namespace Mpi.Cli.LocalServers;

/// <summary>PostgreSQL's data directory, and how to run PostgreSQL's programs on it.</summary>
internal sealed class PostgresCluster(string directory)
{
    public bool Exists => Directory.Exists(directory);

    /// <summary>Creates the cluster aside and then moves it into place, so that one that exists is complete.</summary>
    /// <param name="statements">SQL to run as the superuser, one statement a line.</param>
    public async Task CreateAsync(string superuser, string statements, CancellationToken cancellationToken)
    {
        var draftDirectory = $"{directory}.new";
        if (Directory.Exists(draftDirectory))
            Directory.Delete(draftDirectory, recursive: true);
        Directory.CreateDirectory(draftDirectory);

        var draft = new PostgresCluster(draftDirectory);
        await draft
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
        await draft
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

        Directory.Move(draftDirectory, directory);
    }

    /// <summary>Removes a crashed server's lock, which PostgreSQL would respect if another process now had the id in it.</summary>
    /// <remarks>Safe, because PostgreSQL also refuses to start while any process is attached to the cluster's shared memory.</remarks>
    public void ForgetLastServer() => File.Delete(Path.Combine(directory, "postmaster.pid"));

    public Command Command(string program, params string[] arguments)
    {
        var path = Programs.Find(program, InstalledVersions());
        if (!Environment.IsPrivilegedProcess)
            return Programs.Command("env", [$"PGDATA={directory}", path, .. arguments]);
        if (!OperatingSystem.IsLinux())
            throw new ServerException("PostgreSQL does not run as root. Run this command as an ordinary user.");

        // PostgreSQL refuses to run as root, and its own account may be unable to pass through the folders above this one,
        // such as /root. So root opens the directory, and PostgreSQL reaches it through the descriptor that it inherits.
        const string AsPostgres = """
            chown -hR postgres: "$0" && export PGDATA=/proc/self/fd/3 &&
            exec setpriv --reuid=postgres --regid=postgres --init-groups "$@" 3<"$0"
            """;
        return Programs.Command("sh", ["-c", AsPostgres, directory, path, .. arguments]);
    }

    /// <summary>Where Debian, Red Hat and Homebrew put each major version: the cluster's own version first, then the newest.</summary>
    private IEnumerable<string> InstalledVersions()
    {
        var versionFile = Path.Combine(directory, "PG_VERSION");
        var own = File.Exists(versionFile) ? File.ReadAllText(versionFile).Trim() : null;

        return from prefix in (string[])
                ["/usr/lib/postgresql/", "/usr/pgsql-", "/opt/homebrew/opt/postgresql@", "/usr/local/opt/postgresql@"]
            let parent = Path.GetDirectoryName(prefix)!
            where Directory.Exists(parent)
            from home in Directory.EnumerateDirectories(parent, $"{Path.GetFileName(prefix)}??")
            let version = home[prefix.Length..]
            orderby version == own descending, version descending
            select Path.Combine(home, "bin");
    }
}
