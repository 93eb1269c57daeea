using System.IO.Compression;
using CliWrap;
using Mpi.Cli.LocalServers;
using Mpi.Replay;
using Npgsql;

namespace Mpi.Cli;

/// <summary>
/// Backs up and restores a local installation as one ZIP, which holds its database, secrets and SFTP drop. The broker
/// is left out, because all its messages can be sent again.
/// </summary>
internal static class Backup
{
    private const string FormatFile = "format";
    private const string Format = "1";
    private const string DumpFile = "database.dump";

    // The SSH host key is included so that managers' clients still trust the server after a restore.
    private static readonly string[] Secrets =
    [
        "platform/secret_key",
        "platform/token",
        "sshd/host_key",
        "sshd/host_key.pub",
    ];

    // An installation that version 1.0.0 started has no ECDSA host key or signing key until its next start.
    private static readonly string[] OptionalSecrets =
    [
        "sshd/host_key_ecdsa",
        "sshd/host_key_ecdsa.pub",
        "platform/signing_key",
    ];

    private static readonly EnumerationOptions SkipLinks = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
    };

    public static async Task WriteAsync(Installation installation, Stream target, CancellationToken cancellationToken)
    {
        await using var zip = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true);
        await using (var format = new StreamWriter(zip.CreateEntry(FormatFile).Open()))
            await format.WriteAsync(Format);

        // Files move from the managers' folders to the holding folder, and then into the database. Copying in that same
        // order means that a file that moves during the backup may be copied twice, but is never missed.
        var dropFiles = FilesInDrop("managers").Concat(FilesInDrop("holding")).Concat(FilesInDrop("oversize"));
        var optionalSecrets = OptionalSecrets.Select(installation.PathOf).Where(File.Exists);
        foreach (var file in Secrets.Select(installation.PathOf).Concat(optionalSecrets).Concat(dropFiles))
            Add(zip, file, Path.GetRelativePath(installation.Folder, file));

        await using var dump = zip.CreateEntry(DumpFile, CompressionLevel.NoCompression).Open();
        var error = new System.Text.StringBuilder();
        var result = await PostgresCommand("pg_dump", installation, "--format=custom")
            .WithStandardOutputPipe(PipeTarget.ToStream(dump))
            .WithStandardErrorPipe(PipeTarget.ToStringBuilder(error))
            .WithValidation(CommandResultValidation.None)
            .ExecuteAsync(cancellationToken);
        if (!result.IsSuccess)
            throw new RefusedException($"The database could not be dumped: {error}");

        // Empty files are skipped: a pipe or a device has a length of zero, and opening one could block.
        IEnumerable<string> FilesInDrop(string folder) =>
            new DirectoryInfo(installation.PathOf($"drop/{folder}")) is { Exists: true } found
                ? found.EnumerateFiles("*", SkipLinks).Where(file => file.Length > 0).Select(file => file.FullName)
                : [];
    }

    /// <summary>Restores a backup into an empty folder, and leaves PostgreSQL running in it.</summary>
    /// <param name="encryption">Null if no passphrase was given.</param>
    public static async Task RestoreAsync(
        string path,
        BackupEncryption? encryption,
        Installation installation,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await using var file = File.OpenRead(path);
            if (encryption is null && BackupEncryption.IsEncrypted(file))
                throw new InvalidDataException("It is encrypted. Give its passphrase with --passphrase-file.");

            await using var decrypted = encryption is null
                ? null
                : await DecryptAsync(file, encryption, installation.Folder, cancellationToken);
            await using var zip = new ZipArchive(decrypted ?? file, ZipArchiveMode.Read);
            using var format = new StreamReader(
                (zip.GetEntry(FormatFile) ?? throw new InvalidDataException("It is not a backup.")).Open()
            );
            if (await format.ReadToEndAsync(cancellationToken) != Format)
                throw new InvalidDataException("It needs a later version of the platform.");

            foreach (var folder in Secrets.Select(secret => Path.GetDirectoryName(installation.PathOf(secret))!))
            {
                if (OperatingSystem.IsWindows())
                    Directory.CreateDirectory(folder);
                else
                    Directory.CreateDirectory(folder, PrivateFile.OwnerOnly | UnixFileMode.UserExecute);
            }

            await zip.ExtractToDirectoryAsync(installation.Folder, cancellationToken);
        }
        catch (InvalidDataException e)
        {
            throw new RefusedException($"{path} cannot be restored. {e.Message}");
        }

        await installation.Postgres.StartAsync(cancellationToken);
        await PostgresCommand(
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

    /// <summary>
    /// Decrypts the whole backup into a temporary file, so that nothing is extracted before its integrity is known.
    /// </summary>
    private static async Task<FileStream> DecryptAsync(
        Stream file,
        BackupEncryption encryption,
        string folder,
        CancellationToken cancellationToken
    )
    {
        Directory.CreateDirectory(folder);
        var decrypted = PrivateFile.CreateTemporary(folder);
        try
        {
            await encryption.DecryptAsync(file, decrypted, cancellationToken);
            return decrypted;
        }
        catch
        {
            await decrypted.DisposeAsync();
            throw;
        }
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
            // The file has moved to the holding folder or the database, both of which are copied later.
        }
    }

    /// <remarks>The password goes in the environment, where other users cannot read it.</remarks>
    private static CliWrap.Command PostgresCommand(string program, Installation installation, params string[] arguments)
    {
        var owner = new NpgsqlConnectionStringBuilder(installation.Postgres.OwnerConnectionString);
        var command = Programs.Command(
            Programs.FindServer(program),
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
