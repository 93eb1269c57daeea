using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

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
            LocalFile.Password,
            Installation.Data,
        }.Does(async call =>
        {
            var scratch = Directory.CreateTempSubdirectory("mpi-demo-");
            try
            {
                var installation =
                    call.Get(keep) || Installation.Chosen(call) is not null
                        ? Installation.For(call)
                        : new(scratch.FullName);
                var files = new LocalBlobStore();
                var consignment = InputFiles.Gather(
                    [call.Get(from) ?? Invent(scratch, call)],
                    inOrder: false,
                    call,
                    files
                );
                if (call.Get(from) is null)
                {
                    var invented = consignment.Managers.ConvertAll(one =>
                        (one.Code, one.Manager with { Invented = true })
                    );
                    consignment = consignment with { Managers = invented };
                }

                var unreadable = consignment.Unreadable.Count(file =>
                    CalcCommand.SayVerdict(
                        call,
                        file.Path,
                        file.Judge(new ValidationContext(), files),
                        files,
                        sayWarnings: false
                    )
                );
                var refused = unreadable + await RunAsync(consignment, files, installation, call, call.Get(keep));
                return refused > 0 && call.Get(from) is not null ? Tool.Refused : Tool.Done;
            }
            finally
            {
                scratch.Delete(recursive: true);
            }
        });
    }

    private static string Invent(DirectoryInfo scratch, CommandContext call)
    {
        call.Say(
            "The managers and their returns are invented. One file is meant to be refused, and one corrects a published month."
        );
        var folder = scratch.CreateSubdirectory("invented").FullName;
        foreach (
            var (name, text) in new InventedManagers(
                Month.Of(BusinessDays.DayOf(DateTimeOffset.UtcNow)).Quarter - 1,
                fiduciary: true
            ).Files()
        )
            File.WriteAllText(Path.Combine(folder, name), text);
        return folder;
    }

    /// <returns>How many files were refused.</returns>
    private static async Task<int> RunAsync(
        InputFiles consignment,
        BlobStore files,
        Installation installation,
        CommandContext call,
        bool keep
    )
    {
        await SetAsideEarlierDemoAsync(installation, call);
        var leaveRunning = installation.IsRunning;
        await InstallationCommands.StartAsync(installation, call);
        try
        {
            using var portal = new PortalClient(installation.PortalUrl, installation.Token, call.Cancellation);
            if (await portal.StatusAsync() is not { Head.Number: 0 })
                throw new RefusedException(
                    $"{installation.Folder} holds a platform's records. Give the demo another folder with --data."
                );

            Directory.CreateDirectory(installation.PathOf("demo"));
            var (release, refused) = await new DemoRunner(call, installation, files).RunAsync(consignment, portal);
            call.Tell(
                release is null ? "Nothing was published." : $"{release.ReleaseId}, as the subscriber received it:"
            );
            call.Show(CommonSheets.Headlines(release?.Indices ?? []));
            if (!(leaveRunning |= keep))
            {
                call.Say(
                    "To open the portal and sign in as an operator, an approver or a manager, run `mpi demo --keep`."
                );
                return refused;
            }

            await DemoAccounts.OpenAsync(
                call,
                portal,
                consignment.Managers.Select(manager => manager.Code).FirstOrDefault()
            );
            var figure = release?.Indices.FirstOrDefault(index => index.Months.Any()) is { } shown
                ? $"mpi explain {shown.Currency} {shown.Category} {shown.Months[^1].Month:yyyy-MM}"
                : "mpi drafts";
            call.Say(
                $"Still running in {installation.Folder}. Try `mpi status`, `mpi history` and `{figure}`; end with `mpi down`."
            );
            return refused;
        }
        finally
        {
            if (!leaveRunning)
                await installation.StopAsync();
        }
    }

    /// <summary>Moved and not deleted, because someone may have gone on to send real files to it.</summary>
    private static async Task SetAsideEarlierDemoAsync(Installation installation, CommandContext call)
    {
        if (!Directory.Exists(installation.PathOf("demo/keys")))
            return;

        await installation.StopAsync();
        var aside = Directory
            .CreateDirectory(installation.PathOf($"earlier-demo-{DateTime.UtcNow:yyyyMMdd-HHmmss}"))
            .FullName;
        foreach (
            var part in Installation.Parts.Append("demo").Where(part => Directory.Exists(installation.PathOf(part)))
        )
            Directory.Move(installation.PathOf(part), Path.Combine(aside, part));
        call.Say($"The earlier demo is now in {aside}. Delete it when you like.");
    }
}
