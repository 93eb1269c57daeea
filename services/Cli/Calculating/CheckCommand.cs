using Mpi.Replay;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary><c>mpi check</c>: validates one submission without a server.</summary>
internal static class CheckCommand
{
    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "The submission file to validate."
    );
    private static readonly Option<bool> Initial = CommandSyntax.Option<bool>(
        "--initial",
        "Validates the file as a first submission, in which every mandate needs a full track record."
    );
    private static readonly Option<string?> History = CommandSyntax.Option<string?>(
        "--history",
        "A folder of the manager's earlier submissions to validate the file against."
    );

    public static Command Create() =>
        new Command(
            "check",
            "Validates a submission. Rules that depend on earlier submissions apply only "
                + "with --history or --initial. Needs no server."
        )
        {
            InputFile,
            Initial,
            History,
            LocalFile.PasswordOption,
            CommandContext.WorkbookOption,
        }.WithAction(Run);

    private static int Run(CommandContext context)
    {
        var historyFolder = context.Get(History);
        if (context.Get(Initial) && historyFolder is not null)
            throw new UsageException("A first submission has no history. Give --initial or --history, not both.");

        var blobs = new LocalBlobStore();
        var (file, table) = LocalFile.Open(
            context.Get(InputFile),
            context.Get(LocalFile.PasswordOption),
            blobs,
            new SourceReadOptions()
        );
        var validationContext = historyFolder is null
            ? new ValidationContext { HistoryUnknown = !context.Get(Initial) }
            : LoadHistory(file, historyFolder, context, blobs);
        var result = file.Validate(validationContext, blobs, table);
        return context.ShowValidationResult(file.Path, result, blobs.Load(result.Report));
    }

    /// <summary>Processes the folder's other files, and returns the state that the file is validated against.</summary>
    private static ValidationContext LoadHistory(
        LocalFile file,
        string folder,
        CommandContext context,
        LocalBlobStore blobs
    )
    {
        var history = InputFiles.Gather([folder], inOrder: false, context, blobs);
        foreach (var quarter in history.Quarters)
            quarter.Files.RemoveAll(other => Path.GetFullPath(other.Path) == Path.GetFullPath(file.Path));

        var pipeline = new InMemoryPipeline(blobs);
        CalcCommand.ProcessFiles(history, pipeline, context, reportWarnings: false);

        // If the history has only one manager, that manager is the sender even if the file names another.
        var onlyManager = pipeline.Journal.Accounts is [var only] ? only : null;
        var sender = pipeline.Journal.FindManager(file.Manager) ?? onlyManager;
        return sender is null ? new ValidationContext() : pipeline.ValidationContextOf(sender.Register.Code);
    }
}
