using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi calc</c>: runs submission files through the whole pipeline in memory, without a server.</summary>
internal static class CalcCommand
{
    private const int MaxWarningsPerRule = 3;

    private static readonly Argument<string[]> Paths = CommandSyntax.Argument<string[]>(
        "PATH",
        "Submission files, or folders that contain them. Include a register.csv to set the managers' grades."
    );
    private static readonly Option<ResultTable> TableOption = CommandSyntax.Option<ResultTable>(
        "--table",
        "The table to show. The default is indices."
    );
    private static readonly Option<bool> InOrder = CommandSyntax.Option<bool>(
        "--in-order",
        "Processes the files in the order given, instead of by quarter and then by name."
    );

    private static readonly Option<string[]> Set = CommandSyntax.Option<string[]>(
        "--set",
        "Sets a methodology value for every quarter, such as manager-weight-cap=25%. Can be repeated."
    );

    private enum ResultTable
    {
        Indices,
        Mandates,
        Returns,
    }

    public static Command Create() =>
        new Command(
            "calc",
            "Calculates indices from submission files, as if every quarter were approved. Needs no server."
        )
        {
            Paths,
            TableOption,
            InOrder,
            Set,
            LocalFile.PasswordOption,
            CommandContext.WorkbookOption,
            FindingOutput.WithFindings,
        }.WithAction(Run);

    private static int Run(CommandContext context)
    {
        var blobs = new LocalBlobStore();
        var pipeline = new InMemoryPipeline(blobs);
        AdoptMethodology(pipeline, context.Get(Set) ?? []);

        var inputs = InputFiles.Gather(context.Get(Paths), context.Get(InOrder), context, blobs);
        var refusedFiles = ProcessFiles(inputs, pipeline, context, reportWarnings: true);
        blobs.ThrowIfAnyFileChanged();

        var sheet = context.Get(TableOption) switch
        {
            ResultTable.Mandates => CommonSheets.Mandates(pipeline.Constituents, pipeline.LatestQuarter),
            ResultTable.Returns => CommonSheets.Returns(pipeline.Constituents),
            _ => IndexSheet.Months(pipeline.ProjectedFigures.Indices),
        };
        if (sheet.Rows.Count == 0 && pipeline.Constituents.Count > 0)
            context.WriteStatus(
                "No index has a month with enough managers to be published. Try --table mandates or --table returns."
            );

        context.ShowWithFindings(sheet);
        return refusedFiles == 0 ? Tool.ExitSuccess : Tool.ExitRefused;
    }

    /// <summary>
    /// Registers the managers, then submits each quarter's files and approves the drafts that are due.
    /// </summary>
    /// <returns>The number of files that were refused.</returns>
    public static int ProcessFiles(
        InputFiles inputs,
        InMemoryPipeline pipeline,
        CommandContext context,
        bool reportWarnings
    )
    {
        var now = DateTimeOffset.UtcNow;
        var refusedFiles = 0;
        foreach (var file in inputs.Unreadable)
            Report(file, file.Validate(new ValidationContext(), pipeline.Blobs));

        Record(inputs.Managers.Select(manager => new JournalCommand(manager.Code, manager.Manager, "calc")));
        foreach (var quarter in inputs.Quarters)
        {
            var records = Record(quarter.Files.Select(file => new JournalCommand(file.Manager, file.Sent, "calc")));
            foreach (var (index, file) in quarter.Files.Index())
                Report(file, records[index].Verdicts![0]);

            while (
                quarter.NextDraftToApprove(pipeline.Publication.Board, pipeline.Publication.Published is null)
                    is { } draft
            )
            {
                if (reportWarnings)
                    ReportChecks(context, draft, pipeline.Blobs);

                pipeline.Publish(draft, "calc", now);
            }
        }

        return refusedFiles;

        EntryRecord[] Record(IEnumerable<JournalCommand> commands)
        {
            EntryRecord[] entries = [.. pipeline.CreateEntries(commands, now).Select(entry => new EntryRecord(entry))];
            return pipeline.ProcessBatch(entries, entry =>
                context.ReportProgress($"Calculating: {entry.Input.Describe()}")
            );
        }

        void Report(LocalFile file, FileValidationResult result)
        {
            if (ReportValidationResult(context, file.Path, result, pipeline.Blobs, reportWarnings))
                refusedFiles++;
        }
    }

    private static void AdoptMethodology(InMemoryPipeline pipeline, string[] changes)
    {
        if (changes is [])
            return;

        var values = changes.Aggregate(new Methodology(), MethodologyChange.Apply);
        if (values.Check() is { } refusal)
            throw new UsageException(refusal.Because);

        var version = new MethodologyAdopted(pipeline.Journal.Methodology.NextVersion, new Quarter(1900, 1), values);
        pipeline.Record(new JournalCommand(null, version, "calc", "Given with --set"), DateTimeOffset.UtcNow);
    }

    private static void ReportChecks(CommandContext context, Draft draft, BlobStore blobs)
    {
        var findings = draft
            .AllChecks(blobs)
            .Select(check => new Finding(Severity.Warning, CommandSyntax.FormatValue(check.Kind), check.Message));
        context.Report($"{draft.Release}", findings);
    }

    /// <summary>Reports the errors of a refused file, or optionally the findings of an accepted one.</summary>
    /// <returns>Whether the file was refused.</returns>
    public static bool ReportValidationResult(
        CommandContext context,
        string name,
        FileValidationResult result,
        BlobStore blobs,
        bool sayWarnings
    )
    {
        var refused = result.Outcome == Outcome.Refused;
        var findings = blobs.Load(result.Report).Findings;
        if (refused)
        {
            context.Report(name, findings.Take(result.Errors));
            context.WriteStatus($"{name}: refused. None of its rows is used.");
        }
        else if (sayWarnings)
        {
            context.Report(name, findings, MaxWarningsPerRule);
        }

        return refused;
    }
}
