using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// The shared options and steps of commands that call the portal or record an operator's decision in the journal.
/// </summary>
internal static class DecisionSubmitter
{
    public static readonly Argument<string> Manager = CommandSyntax.Argument<string>(
        "MANAGER",
        "The manager's code or name."
    );
    public static readonly Option<bool> DryRun = CommandSyntax.Option<bool>(
        "--dry-run",
        "Shows what would change, without recording anything."
    );

    public static readonly Option<bool> Yes = CommandSyntax.Option<bool>(
        "--yes",
        "Skips the confirmation prompt, and any preview before it."
    );

    public static readonly Option<string?> Reason = CommandSyntax.Option<string?>(
        "--reason",
        "The reason, which is recorded in the journal.",
        required: true
    );
    private static readonly Option<string?> OptionalReason = CommandSyntax.Option<string?>(
        "--reason",
        "An optional note, which is recorded in the journal."
    );

    /// <summary>
    /// Sets the action of a command that calls the portal, and adds the options that locate the portal.
    /// </summary>
    public static Command WithPortalAction(this Command command, Func<CommandContext, Task<int>> action) =>
        command
            .WithOptions(Installation.DataOption, PortalClient.UrlOption, PortalClient.TokenOption)
            .WithAction(action);

    /// <summary>
    /// Makes the command record a decision. It requires <c>--reason</c>, and accepts <c>--dry-run</c>.
    /// </summary>
    /// <param name="manager">
    /// The argument that names the manager. Null for a platform-wide or submission decision.
    /// </param>
    public static Command RecordsDecision(
        this Command command,
        Argument<string>? manager,
        Func<CommandContext, JournalPayload> createPayload
    ) =>
        command.RecordsDecision(context =>
            Task.FromResult(new NewDecision(createPayload(context), manager is null ? null : context.Get(manager)))
        );

    public static Command RecordsDecision(
        this Command command,
        Func<CommandContext, Task<NewDecision>> createDecision
    ) =>
        command
            .WithOptions(Reason, DryRun)
            .WithPortalAction(async context =>
            {
                var decision = await createDecision(context) with { Reason = context.Get(Reason) };
                return await (
                    context.Get(DryRun) ? DecisionPreview.ShowAsync(context, decision) : RecordAsync(context, decision)
                );
            });

    /// <summary>
    /// Makes the command record information from a manager that changes no figure, so it needs no reason and has no
    /// preview.
    /// </summary>
    public static Command RecordsNote(this Command command, Func<CommandContext, Task<JournalPayload>> createPayload) =>
        command
            .WithOptions(OptionalReason)
            .WithPortalAction(async context =>
                await RecordAsync(
                    context,
                    new NewDecision(await createPayload(context), context.Get(Manager), context.Get(OptionalReason))
                )
            );

    /// <inheritdoc cref="RecordsNote(Command, Func{CommandContext, Task{JournalPayload}})"/>
    public static Command RecordsNote(this Command command, Func<CommandContext, JournalPayload> createPayload) =>
        command.RecordsNote(context => Task.FromResult(createPayload(context)));

    /// <summary>Asks the user to confirm, if the command runs in a terminal without <c>--yes</c>. A script is not asked.</summary>
    public static void Confirm(this CommandContext context, string question, string ifDeclined)
    {
        if (context.Get(Yes) || !context.IsInteractive)
            return;

        context.WriteStatus($"{question} [y/N]");
        if (Console.ReadLine()?.Trim() is not ("y" or "Y" or "yes"))
            throw new RefusedException(ifDeclined);
    }

    public static async Task<int> RecordAsync(CommandContext context, NewDecision decision)
    {
        var recorded = await context.Portal.PostAsync<Recorded>("journal", decision);
        return await ShowOutcomeAsync(context, recorded);
    }

    /// <summary>Waits until the new entries have been processed, and shows whether a restatement is waiting.</summary>
    public static async Task<int> ShowOutcomeAsync(CommandContext context, Recorded recorded)
    {
        var entry = recorded.Entries[0];
        context.ReportProgress($"Recorded as entry {entry.Number}.");
        var records = await context.WaitUntilDraftedAsync(context.Portal, recorded);
        var pending = await context.Portal.DraftsAsync();
        var restatement = pending.Drafts.Find(draft => draft.Release.Version > 1);
        var result = restatement is null
            ? "No change to published figures."
            : $"A restatement waits for approval. See `mpi drafts {restatement.Id}`.";
        var sheet = Sheet.Record(
            ("entry", entry.Number),
            ("manager", entry.Manager),
            ("recorded", entry.Input.Describe()),
            ("restates", records.Exists(record => record.Restates)),
            ("result", result)
        );
        return context.WriteResult(sheet);
    }
}
