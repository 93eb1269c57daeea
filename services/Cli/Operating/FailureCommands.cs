using Mpi.FileWriting;
using Mpi.History;

namespace Mpi.Cli;

/// <summary><c>mpi failures</c>, <c>mpi retry</c> and <c>mpi abandon</c>: the ways out of a stuck entry (docs/runbook.md).</summary>
internal static class FailureCommands
{
    private static readonly Argument<string> Id = CommandSyntax.Argument<string>(
        "ID",
        "The failure's id, as shown by `mpi failures`."
    );

    public static Command Failures() =>
        new Command("failures", "Lists the messages that a service has failed to process, or has skipped.")
        {
            new Command("retry", "Tries one failed message again.") { Id }.WithPortalAction(context =>
                RetryAsync(context, $"{RouteOf(context)}/retry")
            ),
            new Command(
                "discard",
                "Removes a message that no service can read. The message is kept, and the journal records its removal."
            )
            {
                Id,
                DecisionSubmitter.Reason,
            }.WithPortalAction(DiscardAsync),
        }.WithPortalAction(ListAsync);

    public static Command RetryAll() =>
        new Command("retry", "Tries every failed message again.").WithPortalAction(context =>
            RetryAsync(context, "retries")
        );

    public static Command Abandon()
    {
        var entry = CommandSyntax.Argument<long>("ENTRY", "The journal entry's number, as shown by `mpi failures`.");
        var command = new Command(
            "abandon",
            "Passes over a journal entry at every stage, so that later entries can be published. "
                + "The figures become what they would have been without it."
        )
        {
            entry,
            DecisionSubmitter.Reason,
            DecisionSubmitter.Yes,
        };
        return command.WithPortalAction(context => AbandonAsync(context, context.Get(entry)));
    }

    private static async Task<int> ListAsync(CommandContext context)
    {
        var failures = await context.Portal.GetAsync<List<FailedMessage>>("failures");
        if (failures.Count == 0)
            context.WriteNote("No message has failed.");

        var sheet = Sheet.Of(
            failures,
            ("id", failure => failure.Id),
            ("entry", failure => failure.Entry),
            ("manager", failure => failure.Manager),
            ("file", failure => failure.File),
            ("stage", failure => failure.Stage),
            ("kind", failure => failure.Kind),
            ("error", failure => failure.Error),
            ("at", failure => failure.At)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> RetryAsync(CommandContext context, string route) =>
        context.WriteResult(Sheet.Record(("retried", (await context.Portal.PostAsync<Done>(route)).Count)));

    private static async Task<int> DiscardAsync(CommandContext context)
    {
        var discard = new NewDiscard(context.Get(DecisionSubmitter.Reason)!);
        var entry = (await context.Portal.PostAsync<Recorded>($"{RouteOf(context)}/discard", discard)).Entries[0];
        return context.WriteResult(Sheet.Record(("entry", entry.Number), ("recorded", entry.Input.Describe())));
    }

    private static async Task<int> AbandonAsync(CommandContext context, long number)
    {
        if (number > 0 && await context.Portal.JournalAsync(after: number - 1, upTo: number) is [{ Entry: var entry }])
            context.WriteStatus(
                $"Entry {number}, by {entry.By} for {entry.Manager ?? "the platform"}: {entry.Input.Describe()}"
            );

        context.Confirm($"Abandon entry {number}?", "Nothing was abandoned.");
        var decision = new NewDecision(new EntryAbandoned(number), Reason: context.Get(DecisionSubmitter.Reason));
        return await DecisionSubmitter.RecordAsync(context, decision);
    }

    private static string RouteOf(CommandContext context) => $"failures/{Uri.EscapeDataString(context.Get(Id))}";
}
