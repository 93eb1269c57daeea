using System.IO.Compression;
using CliWrap;
using Mpi.Cli.LocalServers;
using Mpi.Replay;
using Npgsql;

namespace Mpi.Cli;

/// <summary>
/// A local installation as one ZIP: its database, its secrets, and its drop. The broker holds nothing that cannot be sent again.
/// </summary>
internal static class Backup
{
    private const string FormatFile = "format";
    private const string Format = "1";
    private const string DumpFile = "database.dump";

    // With the same host key, managers' clients still trust the drop.
    private static readonly string[] Secrets =
    [
        "platform/secret_key",
        "platform/token",
        "sshd/host_key",
        "sshd/host_key.pub",
    ];
    private static readonly EnumerationOptions NoLinks = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
    };

    public static async Task WriteAsync(Installation installation, Stream target, CancellationToken cancellationToken)
    {
        await using var zip = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true);
        await using (var format = new StreamWriter(zip.CreateEntry(FormatFile).Open()))
            await format.WriteAsync(Format);

        // The drop is copied before the database, so a file that is taken in meanwhile is in both and not in neither.
        // Within the drop, files move from the managers' folders to the holding folder, and are copied in that order.
        var waiting = Waiting("managers").Concat(Waiting("holding")).Concat(Waiting("oversize"));
        foreach (var file in Secrets.Select(installation.PathOf).Concat(waiting))
            Add(zip, file, Path.GetRelativePath(installation.Folder, file));

        await using var dump = zip.CreateEntry(DumpFile, CompressionLevel.NoCompression).Open();
        var error = new System.Text.StringBuilder();
        var result = await Client("pg_dump", installation, "--format=custom")
            .WithStandardOutputPipe(PipeTarget.ToStream(dump))
            .WithStandardErrorPipe(PipeTarget.ToStringBuilder(error))
            .WithValidation(CommandResultValidation.None)
            .ExecuteAsync(cancellationToken);
        if (!result.IsSuccess)
            throw new RefusedException($"The database could not be dumped: {error}");

        // A pipe or a device has no length, and opening one could wait for ever.
        IEnumerable<string> Waiting(string folder) =>
            new DirectoryInfo(installation.PathOf($"drop/{folder}")) is { Exists: true } found
                ? found.EnumerateFiles("*", NoLinks).Where(file => file.Length > 0).Select(file => file.FullName)
                : [];
    }

    /// <summary>Fills an empty folder, and leaves PostgreSQL running in it.</summary>
    public static async Task RestoreAsync(string path, Installation installation, CancellationToken cancellationToken)
    {
        try
        {
            await using var zip = await ZipFile.OpenReadAsync(path, cancellationToken);
            using var format = new StreamReader(
                (zip.GetEntry(FormatFile) ?? throw new InvalidDataException("It is not a backup.")).Open()
            );
            if (await format.ReadToEndAsync(cancellationToken) != Format)
                throw new InvalidDataException("It needs a later version of the platform.");

            foreach (var folder in Secrets.Select(secret => Path.GetDirectoryName(installation.PathOf(secret))!))
                _ = OperatingSystem.IsWindows()
                    ? Directory.CreateDirectory(folder)
                    : Directory.CreateDirectory(folder, PrivateFile.OwnerOnly | UnixFileMode.UserExecute);
            await zip.ExtractToDirectoryAsync(installation.Folder, cancellationToken);
        }
        catch (InvalidDataException e)
        {
            throw new RefusedException($"{path} cannot be restored. {e.Message}");
        }

        await installation.Postgres.StartAsync(cancellationToken);
        await Client(
                "pg_restore",
                installation,
                "--no-owner",
                "--no-privileges",
                "--single-transaction",
                installation.PathOf(DumpFile)
            )
            .RunAsync("restore the database", cancellationToken);
        File.Delete(installation.PathOf(DumpFile));
        File.Delete(installation.PathOf(FormatFile));
    }

    private static void Add(ZipArchive zip, string file, string name)
    {
        try
        {
            zip.CreateEntryFromFile(file, name);
        }
        catch (Exception e)
            when (e is FileNotFoundException or DirectoryNotFoundException
                && name.StartsWith("drop/", StringComparison.Ordinal)
            )
        {
            // It has moved on, to a place that is copied later.
        }
    }

    /// <remarks>The password goes in the environment, where other users cannot read it.</remarks>
    private static CliWrap.Command Client(string program, Installation installation, params string[] arguments)
    {
        var owner = new NpgsqlConnectionStringBuilder(installation.Postgres.OwnerConnectionString);
        var command = Programs.Command(
            program,
            [
                $"--host={owner.Host}",
                $"--port={owner.Port}",
                $"--username={owner.Username}",
                $"--dbname={owner.Database}",
                .. arguments,
            ]
        );
        return command.WithEnvironmentVariables(
            new Dictionary<string, string?>(command.EnvironmentVariables) { ["PGPASSWORD"] = owner.Password }
        );
    }
}
