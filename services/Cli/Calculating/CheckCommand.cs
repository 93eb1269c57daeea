using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

internal static class CheckCommand
{
    public static Command Create()
    {
        var path = Syntax.Argument<string>("FILE", "The submission.");
        var initial = Syntax.Option<bool>("--initial", "Treats every mandate as new, so that each needs its track record.");
        var history = Syntax.Option<string?>("--history", "A folder of the manager's earlier files.");
        return new Command("check", "Validates a submission, with no server. Alone, it applies the rules that need no history.")
        {
            path, initial, history, LocalFile.Password, Call.Workbook,
        }.Does(call =>
        {
            if (call.Get(initial) && call.Get(history) is not null)
                throw new UsageException("A first file has no history. Give --initial or --history, not both.");

            var blobs = new LocalBlobs();
            var (file, table) = LocalFile.Open(call.Get(path), call.Get(LocalFile.Password), blobs, new SourceReadOptions());
            var background = call.Get(history) is { } folder
                ? Before(file, folder, call, blobs)
                : new Background { HistoryUnknown = !call.Get(initial) };
            var verdict = file.Judge(background, blobs, table);
            return call.ShowVerdict(file.Path, verdict, blobs.Load(verdict.Report));
        });
    }

    private static Background Before(LocalFile file, string folder, Call call, LocalBlobs blobs)
    {
        var earlier = Consignment.Gather([folder], inOrder: false, call, blobs);
        foreach (var round in earlier.Rounds)
            round.Files.RemoveAll(other => Path.GetFullPath(other.Path) == Path.GetFullPath(file.Path));

        var chain = new Chain(blobs);
        CalcCommand.Run(earlier, chain, call, sayWarnings: false);

        // One manager's history says who the sender is, whatever the file says.
        var sender = chain.Journal.AccountOf(file.Manager) ?? (chain.Journal.Accounts is [var only] ? only : null);
        return sender is null ? new Background() : chain.BackgroundOf(sender.Register.Code);
    }
}
