using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>The commands that submit a file, show its findings, and record decisions about it.</summary>
internal static class SubmissionCommands
{
    private static readonly Argument<long> Number = CommandSyntax.Argument<long>(
        "SUBMISSION",
        "The submission's number, as shown in its receipt or by `mpi history`."
    );

    public static Command Submit()
    {
        var path = CommandSyntax.Argument<string>(
            "FILE",
            "The file to submit. If FILE.sha256 exists, the file is checked against that checksum."
        );
        var manager = CommandSyntax.Option<string?>(
            "--manager",
            "The manager whose file it is. Not needed with a manager's own token."
        );
        var command = new Command("submit", "Submits a file for a manager, and shows its findings.")
        {
            path,
            manager,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context => SubmitAsync(context, context.Get(path), context.Get(manager)));
    }

    public static Command Findings()
    {
        var original = CommandSyntax.Option<string?>(
            "--original",
            "Also saves the submitted file, exactly as it was received, to this new path."
        );
        var command = new Command("findings", "Shows a submission's validation result and findings.")
        {
            Number,
            original,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context =>
            ShowFindingsAsync(context, context.Get(Number), context.Get(original))
        );
    }

    public static Command Acknowledge() =>
        new Command(
            "acknowledge",
            "Records that a submission's warnings have been reviewed, so that its quarter can be approved."
        )
        {
            Number,
        }.RecordsDecision(manager: null, context => new WarningsAcknowledged(context.Get(Number)));

    public static Command ConfirmUnit()
    {
        var unit = CommandSyntax.Argument<ReturnUnit>("UNIT", "The unit: fraction (0.01 is 1%) or percent (1 is 1%).");
        var command = new Command(
            "confirm-unit",
            "Sets the unit of a submission that was refused because its unit was unclear, and validates it again."
        )
        {
            Number,
            unit,
        };
        return command.RecordsDecision(manager: null, context => new UnitConfirmed(
            context.Get(Number),
            context.Get(unit)
        ));
    }

    public static Command Void()
    {
        var command = new Command(
            "void",
            "Withdraws a submission, and validates the manager's later files again without it."
        )
        {
            Number,
            DecisionSubmitter.Yes,
        };
        return command.RecordsDecision(context => ConfirmVoidAsync(context, context.Get(Number)));
    }

    private static async Task<int> SubmitAsync(CommandContext context, string path, string? manager)
    {
        var route = PortalClient.Route(
            "submissions",
            ("manager", manager),
            ("name", Path.GetFileName(path)),
            ("sha256", LocalFile.ReadChecksum(path))
        );
        var recorded = await context.Portal.PostAsync<Recorded>(route, LocalFile.Read(path));
        var record = (await context.WaitUntilDraftedAsync(context.Portal, recorded))[0];
        if (record.Restates)
            context.WriteStatus("It changes published figures, so a restatement waits for approval. See `mpi drafts`.");

        return Show(context, record.Entry, record.Verdicts![0]);
    }

    private static async Task<int> ShowFindingsAsync(CommandContext context, long number, string? originalPath)
    {
        var records = await context.Portal.JournalAsync(after: number - 1);
        if (records is not [{ Entry: { Input: FileSent sent } entry }, ..] || entry.Number != number)
            throw new RefusedException($"There is no submission {number}. See `mpi history`.");

        if (originalPath is not null)
        {
            var content = context.Portal.Blobs.Get(sent.Original);
            await using var file = new FileStream(originalPath, FileMode.CreateNew);
            await file.WriteAsync(content, context.CancellationToken);
        }

        // A later entry can validate the submission again, so the last result is the current one.
        var results = records.SelectMany(record => record.Verdicts ?? []);
        var latest = results.LastOrDefault(result => result.Submission == number)
            ?? throw new RefusedException($"Submission {number} has not been validated yet. See `mpi status`.");

        // Unlike `mpi submit`, this command succeeds even if the submission was refused.
        Show(context, entry, latest);
        return Tool.ExitSuccess;
    }

    /// <summary>Previews the effect of voiding, and asks for confirmation if the command runs in a terminal.</summary>
    private static async Task<NewDecision> ConfirmVoidAsync(CommandContext context, long number)
    {
        var decision = new NewDecision(new SubmissionVoided(number));
        if (
            context.Get(DecisionSubmitter.Yes)
            || context.Get(DecisionSubmitter.DryRun)
            || context.Format != Format.Table
        )
            return decision;

        await DecisionPreview.ShowAsync(context, decision);
        context.Confirm($"Void submission {number}?", "Nothing was voided.");
        return decision;
    }

    private static int Show(CommandContext context, JournalEntry entry, FileValidationResult result)
    {
        var name = $"Submission {entry.Number} ({((FileSent)entry.Input).Name})";
        return context.ShowValidationResult(name, result, context.Portal.Blobs.Load(result.Report));
    }
}
