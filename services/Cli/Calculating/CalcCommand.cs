using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

internal static class CalcCommand
{
    private const int MostWarningsOfARule = 3;

    private enum Result
    {
        Indices,
        Mandates,
        Returns,
    }

    public static Command Create()
    {
        var paths = CommandSyntax.Argument<string[]>(
            "PATH",
            "Submissions, or folders of them. A register.csv gives the managers' grades."
        );
        var table = CommandSyntax.Option<Result>("--table", "What to show. The default is the indices.");
        var inOrder = CommandSyntax.Option<bool>(
            "--in-order",
            "Takes the files in the order given, not by quarter and name."
        );
        return new Command("calc", "Calculates from files, with no server, as if each quarter were approved.")
        {
            paths,
            table,
            inOrder,
            LocalFile.Password,
            CommandContext.Workbook,
            FindingOutput.WithFindings,
        }.Does(call =>
        {
            var blobs = new LocalBlobStore();
            var chain = new InMemoryPipeline(blobs);
            var refused = Run(
                InputFiles.Gather(call.Get(paths), call.Get(inOrder), call, blobs),
                chain,
                call,
                sayWarnings: true
            );
            blobs.CheckFiles();
            var sheet = call.Get(table) switch
            {
                Result.Mandates => CommonSheets.Mandates(chain.Peers, chain.LatestQuarter),
                Result.Returns => CommonSheets.Returns(chain.Peers),
                _ => IndexSheet.Months(chain.Outlook.Indices),
            };
            if (sheet.Rows.Count == 0 && chain.Peers.Count > 0)
                call.Say(
                    "No index has a month with enough managers to be published. Try --table mandates or --table returns."
                );

            call.ShowWithFindings(sheet);
            return refused == 0 ? Tool.Done : Tool.Refused;
        });
    }

    /// <returns>How many files were refused.</returns>
    public static int Run(InputFiles consignment, InMemoryPipeline chain, CommandContext call, bool sayWarnings)
    {
        var now = DateTimeOffset.UtcNow;
        var refused = consignment.Unreadable.Count(file => Say(file, file.Judge(new ValidationContext(), chain.Blobs)));
        Record(consignment.Managers.Select(manager => new JournalCommand(manager.Code, manager.Manager, "calc")));
        foreach (var round in consignment.Rounds)
        {
            var records = Record(round.Files.Select(file => new JournalCommand(file.Manager, file.Sent, "calc")));
            refused += round.Files.Where((file, index) => Say(file, records[index].Verdicts![0])).Count();
            while (round.Due(chain.Publication.Board, chain.Publication.Published is null) is { } draft)
                chain.Publish(draft, "calc", now);
        }

        return refused;

        EntryRecord[] Record(IEnumerable<JournalCommand> proposals) =>
            chain.TakeTogether([.. chain.Enter(proposals, now).Select(entry => new EntryRecord(entry))], entry =>
                call.Progress($"Calculating: {entry.Input.Describe()}")
            );

        bool Say(LocalFile file, FileValidationResult verdict) =>
            SayVerdict(call, file.Path, verdict, chain.Blobs, sayWarnings);
    }

    /// <returns>Whether the file was refused.</returns>
    public static bool SayVerdict(
        CommandContext call,
        string name,
        FileValidationResult verdict,
        BlobStore blobs,
        bool sayWarnings
    )
    {
        var refused = verdict.Outcome == Outcome.Refused;
        var findings = blobs.Load(verdict.Report).Findings;
        if (refused)
        {
            call.Report(name, findings.Take(verdict.Errors));
            call.Say($"{name}: refused. None of its rows is used.");
        }
        else if (sayWarnings)
        {
            call.Report(name, findings, MostWarningsOfARule);
        }

        return refused;
    }
}
