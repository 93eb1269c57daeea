using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

internal static class CheckCommand
{
    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>("FILE", "The submission.");
        var initial = CommandSyntax.Option<bool>(
            "--initial",
            "Treats every mandate as new, so that each needs its track record."
        );
        var history = CommandSyntax.Option<string?>("--history", "A folder of the manager's earlier files.");
        return new Command(
            "check",
            "Validates a submission, with no server. Alone, it applies the rules that need no history."
        )
        {
            path,
            initial,
            history,
            LocalFile.Password,
            CommandContext.Workbook,
        }.Does(call =>
        {
            if (call.Get(initial) && call.Get(history) is not null)
                throw new UsageException("A first file has no history. Give --initial or --history, not both.");

            var blobs = new LocalBlobStore();
            var (file, table) = LocalFile.Open(
                call.Get(path),
                call.Get(LocalFile.Password),
                blobs,
                new SourceReadOptions()
            );
            var background = call.Get(history) is { } folder
                ? Before(file, folder, call, blobs)
                : new ValidationContext { HistoryUnknown = !call.Get(initial) };
            var verdict = file.Judge(background, blobs, table);
            return call.ShowVerdict(file.Path, verdict, blobs.Load(verdict.Report));
        });
    }

    private static ValidationContext Before(LocalFile file, string folder, CommandContext call, LocalBlobStore blobs)
    {
        var earlier = InputFiles.Gather([folder], inOrder: false, call, blobs);
        foreach (var round in earlier.Rounds)
            round.Files.RemoveAll(other => Path.GetFullPath(other.Path) == Path.GetFullPath(file.Path));

        var chain = new InMemoryPipeline(blobs);
        CalcCommand.Run(earlier, chain, call, sayWarnings: false);

        // One manager's history says who the sender is, whatever the file says.
        var sender = chain.Journal.AccountOf(file.Manager) ?? (chain.Journal.Accounts is [var only] ? only : null);
        return sender is null ? new ValidationContext() : chain.BackgroundOf(sender.Register.Code);
    }
}
