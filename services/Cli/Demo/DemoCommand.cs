using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi demo</c>, which runs submissions through a real local installation from start to finish.</summary>
internal static class DemoCommand
{
    public static Command Create()
    {
        var from = CommandSyntax.Option<string?>(
            "--from",
            "Sends this folder's files, in the order of `mpi calc`, instead of invented ones."
        );
        var keep = CommandSyntax.Option<bool>(
            "--keep",
            "Leaves the platform running, until `mpi down`, and says how to sign in."
        );
        return new Command(
            "demo",
            "Starts the platform, sends submissions by SFTP, approves each quarter and shows what a subscriber gets."
        )
        {
            from,
            keep,
            LocalFile.PasswordOption,
            Installation.DataOption,
        }.WithAction(async context =>
        {
            var scratch = Directory.CreateTempSubdirectory("mpi-demo-");
            try
            {
                var installation =
                    context.Get(keep) || Installation.ChosenFolder(context) is not null
                        ? Installation.For(context)
                        : new(scratch.FullName);
                var files = new LocalBlobStore();
                var inputs = InputFiles.Gather(
                    [context.Get(from) ?? WriteInventedFiles(scratch, context)],
                    inOrder: false,
                    context,
                    files
                );
                if (context.Get(from) is null)
                {
                    var invented = inputs.Managers.ConvertAll(manager =>
                        (manager.Code, manager.Manager with { Invented = true })
                    );
                    inputs = inputs with { Managers = invented };
                }

                var unreadable = inputs.Unreadable.Count(file =>
                    CalcCommand.ReportValidationResult(
                        context,
                        file.Path,
                        file.Validate(new ValidationContext(), files),
                        files,
                        sayWarnings: false
                    )
                );
                var refused = unreadable + await RunAsync(inputs, files, installation, context, context.Get(keep));
                return refused > 0 && context.Get(from) is not null ? Tool.ExitRefused : Tool.ExitSuccess;
            }
            finally
            {
                scratch.Delete(recursive: true);
            }
        });
    }

    private static string WriteInventedFiles(DirectoryInfo scratch, CommandContext context)
    {
        context.WriteStatus(
            "The managers and their returns are invented. One file is meant to be refused, and one corrects a published month."
        );
        var folder = scratch.CreateSubdirectory("invented").FullName;
        var lastQuarter = Month.Of(BusinessDays.LondonDate(DateTimeOffset.UtcNow)).Quarter - 1;
        foreach (var (name, text) in new InventedManagers(lastQuarter, fiduciary: true).Files())
            File.WriteAllText(Path.Combine(folder, name), text);
        return folder;
    }

    /// <returns>How many files were refused.</returns>
    private static async Task<int> RunAsync(
        InputFiles inputs,
        BlobStore files,
        Installation installation,
        CommandContext context,
        bool keep
    )
    {
        await SetAsideEarlierDemoAsync(installation, context);
        var leaveRunning = installation.IsRunning;
        await InstallationCommands.StartAsync(installation, context);
        try
        {
            using var portal = new PortalClient(installation.PortalUrl, installation.Token, context.CancellationToken);
            if (await portal.StatusAsync() is not { Head.Number: 0 })
                throw new RefusedException(
                    $"{installation.Folder} holds a platform's records. Give the demo another folder with --data."
                );

            Directory.CreateDirectory(installation.PathOf("demo"));
            var (release, refused) = await new DemoRunner(context, installation, files).RunAsync(inputs, portal);
            context.WriteNote(
                release is null ? "Nothing was published." : $"{release.ReleaseId}, as the subscriber received it:"
            );
            context.WriteResult(CommonSheets.Headlines(release?.Indices ?? []));

            leaveRunning |= keep;
            if (!leaveRunning)
            {
                context.WriteStatus(
                    "To open the portal and sign in as an operator, an approver or a manager, run `mpi demo --keep`."
                );
                return refused;
            }

            await DemoAccounts.OpenAsync(
                context,
                portal,
                inputs.Managers.Select(manager => manager.Code).FirstOrDefault()
            );
            var suggestedCommand = release?.Indices.FirstOrDefault(index => index.Months.Any()) is { } shown
                ? $"mpi explain {shown.Currency} {shown.Category} {shown.Months[^1].Month:yyyy-MM}"
                : "mpi drafts";
            context.WriteStatus(
                $"Still running in {installation.Folder}. Try `mpi status`, `mpi history` and `{suggestedCommand}`; end with `mpi down`."
            );
            return refused;
        }
        finally
        {
            if (!leaveRunning)
                await installation.StopAsync();
        }
    }

    /// <summary>
    /// Moves an earlier demo's data to a subfolder. It is not deleted, because someone may have sent real files to it
    /// since.
    /// </summary>
    private static async Task SetAsideEarlierDemoAsync(Installation installation, CommandContext context)
    {
        if (!Directory.Exists(installation.PathOf("demo/keys")))
            return;

        await installation.StopAsync();
        var archiveFolder = Directory
            .CreateDirectory(installation.PathOf($"earlier-demo-{DateTime.UtcNow:yyyyMMdd-HHmmss}"))
            .FullName;
        foreach (
            var part in Installation
                .Subfolders.Append("demo")
                .Where(part => Directory.Exists(installation.PathOf(part)))
        )
            Directory.Move(installation.PathOf(part), Path.Combine(archiveFolder, part));
        context.WriteStatus($"The earlier demo is now in {archiveFolder}. Delete it when you like.");
    }
}
