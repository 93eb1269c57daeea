using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi backup</c> and <c>mpi restore</c>.</summary>
internal static class BackupCommands
{
    private static readonly Argument<string> BackupFile = CommandSyntax.Argument<string>(
        "FILE",
        "The backup. It holds secrets and managers' own figures."
    );

    private static readonly Option<string?> PassphraseFile = CommandSyntax.Option<string?>(
        "--passphrase-file",
        "A file whose first line is the passphrase of an encrypted backup."
    );

    public static Command Create() =>
        new Command("backup", "Writes a running local installation to one file.")
        {
            BackupFile,
            PassphraseFile,
            Installation.DataOption,
        }.WithAction(async context =>
        {
            var installation = Installation.For(context);
            var path = context.Get(BackupFile);
            var encryption = EncryptionOf(context);
            if (!installation.Postgres.IsRunning)
                throw new RefusedException(
                    $"The platform in {installation.Folder} is not running. Start it with `mpi up`."
                );

            await PrivateFile.WriteAsync(path, file =>
                encryption is null ? WriteZipAsync(file) : encryption.EncryptAsync(file, WriteZipAsync)
            );
            return context.WriteResult(Sheet.Record(("backup", path), ("bytes", new FileInfo(path).Length)));

            Task WriteZipAsync(Stream target) => Backup.WriteAsync(installation, target, context.CancellationToken);
        });

    public static Command Restore() =>
        new Command("restore", "Restores a backup into an empty folder, starts it, and verifies every release.")
        {
            BackupFile,
            PassphraseFile,
            Installation.DataOption,
        }.WithAction(async context =>
        {
            var installation = Installation.For(context);
            var encryption = EncryptionOf(context);
            if (
                Directory.Exists(installation.Folder) && Directory.EnumerateFileSystemEntries(installation.Folder).Any()
            )
                throw new RefusedException($"{installation.Folder} is not empty. Give an empty folder with --data.");

            try
            {
                context.WriteStatus($"Restoring into {installation.Folder}");
                await Backup.RestoreAsync(context.Get(BackupFile), encryption, installation, context.CancellationToken);
            }
            catch
            {
                await installation.StopAsync();
                throw;
            }

            // The rebuild resends any messages that were in the old broker at the time of the backup.
            await InstallationCommands.StartAsync(installation, context);
            await ReplayCommand.RebuildAsync(context);
            return await ReplayCommand.VerifyAsync(context);
        });

    private static BackupEncryption? EncryptionOf(CommandContext context) =>
        context.Get(PassphraseFile) switch
        {
            null => null,
            "" => throw new UsageException("The passphrase file's name is empty. Name a file."),
            var path => BackupEncryption.FromPassphraseFile(path),
        };
}
