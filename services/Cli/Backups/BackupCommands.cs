using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

internal static class BackupCommands
{
    private static readonly Argument<string> Archive = CommandSyntax.Argument<string>(
        "FILE",
        "The backup. It holds secrets and managers' own figures."
    );

    public static Command Create() =>
        new Command("backup", "Writes a running local installation to one file.") { Archive, Installation.Data }.Does(
            async call =>
            {
                var (installation, path) = (Installation.For(call), call.Get(Archive));
                if (!installation.Postgres.IsRunning)
                    throw new RefusedException(
                        $"The platform in {installation.Folder} is not running. Start it with `mpi up`."
                    );

                await PrivateFile.WriteAsync(path, file => Backup.WriteAsync(installation, file, call.Cancellation));
                return call.Show(Sheet.Record(("backup", path), ("bytes", new FileInfo(path).Length)));
            }
        );

    public static Command Restore() =>
        new Command("restore", "Restores a backup into an empty folder, starts it, and verifies every release.")
        {
            Archive,
            Installation.Data,
        }.Does(async call =>
        {
            var installation = Installation.For(call);
            if (
                Directory.Exists(installation.Folder) && Directory.EnumerateFileSystemEntries(installation.Folder).Any()
            )
                throw new RefusedException($"{installation.Folder} is not empty. Give an empty folder with --data.");

            try
            {
                call.Say($"Restoring into {installation.Folder}");
                await Backup.RestoreAsync(call.Get(Archive), installation, call.Cancellation);
            }
            catch
            {
                await installation.StopAsync();
                throw;
            }

            // What was on its way through the old broker is sent again.
            await InstallationCommands.StartAsync(installation, call);
            await ReplayCommand.RebuildAsync(call);
            return await ReplayCommand.VerifyAsync(call);
        });
}
