using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>What all the commands that talk to the portal, and all that record a decision, have in common.</summary>
internal static class DecisionSubmitter
{
    public static readonly Argument<string> Manager = CommandSyntax.Argument<string>(
        "MANAGER",
        "The manager's code or name."
    );
    public static readonly Option<bool> DryRun = CommandSyntax.Option<bool>(
        "--dry-run",
        "Shows what would change, and records nothing."
    );

    private static readonly Option<string?> Reason = CommandSyntax.Option<string?>(
        "--reason",
        "Why. It goes on the record.",
        required: true
    );
    private static readonly Option<string?> Remark = CommandSyntax.Option<string?>(
        "--reason",
        "A remark for the record."
    );

    public static Command Online(this Command command, Func<CommandContext, Task<int>> action) =>
        command.With(Installation.Data, PortalClient.UrlOption, PortalClient.TokenOption).Does(action);

    /// <summary>A decision that needs a reason, and can be previewed.</summary>
    /// <param name="manager">Null for a decision about the whole platform, or about a submission.</param>
    public static Command Decides(
        this Command command,
        Argument<string>? manager,
        Func<CommandContext, JournalPayload> input
    ) =>
        command.Decides(call =>
            Task.FromResult(new NewDecision(input(call), manager is null ? null : call.Get(manager)))
        );

    public static Command Decides(this Command command, Func<CommandContext, Task<NewDecision>> decide) =>
        command
            .With(Reason, DryRun)
            .Online(async call =>
            {
                var decision = await decide(call) with { Reason = call.Get(Reason) };
                return await (call.Get(DryRun) ? PreviewAsync(call, decision) : RecordAsync(call, decision));
            });

    /// <summary>Something that a manager has told the operator, which changes no figure.</summary>
    public static Command Notes(this Command command, Func<CommandContext, Task<JournalPayload>> input) =>
        command
            .With(Remark)
            .Online(async call =>
                await RecordAsync(call, new NewDecision(await input(call), call.Get(Manager), call.Get(Remark)))
            );

    public static async Task<int> RecordAsync(CommandContext call, NewDecision decision) =>
        await ConcludeAsync(call, await call.Portal.PostAsync<Recorded>("journal", decision));

    public static async Task<int> ConcludeAsync(CommandContext call, Recorded recorded)
    {
        var entry = recorded.Entries[0];
        call.Progress($"Recorded as entry {entry.Number}.");
        var records = await call.DraftedAsync(call.Portal, recorded);
        var restatement = (await call.Portal.DraftsAsync()).Drafts.Find(draft => draft.Release.Version > 1);
        return call.Show(
            Sheet.Record(
                ("entry", entry.Number),
                ("manager", entry.Manager),
                ("recorded", entry.Input.Describe()),
                ("restates", records.Exists(record => record.Restates)),
                (
                    "result",
                    restatement is null
                        ? "No change to published figures."
                        : $"A restatement waits for approval. See `mpi drafts {restatement.Id}`."
                )
            )
        );
    }

    /// <summary>Works a decision through in memory, from where the platform stands.</summary>
    public static async Task<int> PreviewAsync(CommandContext call, NewDecision decision)
    {
        var board = await call.Portal.DraftsAsync();
        var archive = await ArchiveDownload.FetchAsync(call, board.Cut);
        var chain = InMemoryPipeline.Resume(archive, board, new InMemoryBlobStore(call.Portal.Blobs));
        var manager = decision.Input is not SubmissionDecision about
            ? decision.Manager
            : archive
                .Journal.Find(record => record.Entry.Number == about.Submission && record.Entry.Input is FileSent)
                ?.Entry.Manager
                ?? throw new RefusedException($"There is no submission {about.Submission}. See `mpi history`.");

        var (figures, peers) = (chain.Outlook, chain.Peers.ToDictionary(peer => (peer.Manager, peer.Mandate)));
        var verdicts = archive.Journal.SelectMany(record => record.Verdicts!).ToLookup(verdict => verdict.Submission);
        call.Say("Working out the consequences.");
        var records = chain.Record(
            new JournalCommand(manager, decision.Input, "preview", decision.Reason ?? "preview"),
            DateTimeOffset.UtcNow
        );

        foreach (var verdict in records.SelectMany(record => record.Verdicts!))
        {
            if (verdicts[verdict.Submission].Last().Outcome is var was && was != verdict.Outcome)
                call.Tell(
                    $"Submission {verdict.Submission} was {CommandSyntax.Word(was)}, and would be {CommandSyntax.Word(verdict.Outcome)}."
                );
        }

        foreach (var peer in chain.Peers)
        {
            var (was, now) = (
                peers.GetValueOrDefault((peer.Manager, peer.Mandate))?.Risk.Latest?.Category,
                peer.Risk.Latest?.Category
            );
            if (was != now)
                call.Tell(
                    $"{peer.Manager}: {peer.Mandate} would measure {now?.ToString() ?? "nothing"}, not {was?.ToString() ?? "nothing"}."
                );
        }

        var changes = Restatement.Compare(
            figures,
            chain.Outlook,
            [],
            records[0].Entry.Number,
            chain.Journal.Methodology
        );
        call.Show(
            CommonSheets.Changes(changes.Where(change => call.Format != Format.Table || change.Figure == "return"))
        );
        call.Tell(
            $"{changes.Count:N0} figures, published or in draft, would change. "
                + (
                    records.Exists(record => record.Restates)
                        ? "Published figures would be restated."
                        : "No restatement would arise from it."
                )
        );
        return Tool.Done;
    }
}
