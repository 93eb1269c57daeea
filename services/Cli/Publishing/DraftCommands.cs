using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class DraftCommands
{
    private static readonly Argument<string> Exact = CommandSyntax.Argument<string>(
        "DRAFT",
        "The draft's whole id, from `mpi drafts`."
    );

    public static Command Drafts()
    {
        var which = CommandSyntax.Argument<string?>("DRAFT", "A draft, or its quarter, to review.", optional: true);
        return new Command("drafts", "Lists the drafts that wait for approval, or shows one.")
        {
            which,
            CommandContext.Workbook,
        }.Online(async call =>
        {
            var board = await call.Portal.DraftsAsync();
            if (call.Get(which) is { } id)
                return await ReviewAsync(call, Find(board, id));

            if (board.Drafts.IsEmpty)
                call.Tell("Nothing waits for approval.");
            return call.Show(
                Sheet.Of(
                    board.Drafts,
                    ("draft", draft => draft.Id),
                    ("quarter", draft => draft.Release.Quarter),
                    ("version", draft => draft.Release.Version),
                    ("managers", draft => draft.Sufficiency.Managers),
                    ("missing", draft => draft.Missing),
                    ("changes", draft => call.Portal.Blobs.Load(draft.Changes).Count),
                    ("material", draft => call.Portal.Blobs.Load(draft.Changes).Count(change => change.Material)),
                    ("not_by", draft => draft.Barred),
                    ("obstacles", draft => draft.Obstacles),
                    ("engine_fixes", draft => draft.EngineFixes)
                )
            );
        });
    }

    public static Command Approve()
    {
        var allowMissing = CommandSyntax.Option<bool>(
            "--allow-missing",
            "Publishes without managers that have not yet sent the quarter."
        );
        return new Command("approve", "Publishes exactly the draft that you reviewed.") { Exact, allowMissing }.Online(
            async call =>
            {
                var id = call.Get(Exact);
                if (Matching(await call.Portal.DraftsAsync(), id) is { } draft && draft.Id != id)
                    throw new UsageException(
                        $"Approval is of an exact draft. Review `mpi drafts {draft.Id}`, then `mpi approve {draft.Id}`."
                    );

                var release = await call.Portal.PostAsync<Release>(
                    "approvals",
                    new NewApproval(id, call.Get(allowMissing))
                );
                await call.PublishedAsync(call.Portal, release);
                return call.Show(
                    Sheet.Record(("published", release.Id), ("supersedes", release.Supersedes), ("hash", release.Hash))
                );
            }
        );
    }

    public static Command Reject() =>
        new Command(
            "reject",
            "Rejects a draft. It cannot be approved until its figures change, or `mpi replay` reopens it."
        )
        {
            Exact,
        }.Decides(null, call => new DraftRejected(call.Get(Exact)));

    private static Draft? Matching(PendingDrafts board, string id) =>
        board.Drafts.Find(draft => draft.Id.StartsWith(id, StringComparison.OrdinalIgnoreCase));

    private static Draft Find(PendingDrafts board, string id) =>
        Matching(board, id) ?? throw new RefusedException($"{id} is not a current draft. See `mpi drafts`.");

    /// <summary>A restatement is shown as its changes with their causes, and a new quarter as its figures.</summary>
    private static async Task<int> ReviewAsync(CommandContext call, Draft draft)
    {
        var blobs = call.Portal.Blobs;
        var (changes, indices) = (blobs.Load(draft.Changes), blobs.Load(draft.Figures).Indices);
        call.Tell(
            $"Draft {draft.Id}. Managers reporting: {draft.Sufficiency.Managers}, missing: {draft.Sufficiency.MissingManagers}."
        );
        draft.Missing.ForEach(manager =>
            call.Tell($"Nothing for {draft.Release.Quarter.LastMonth} has come from {manager}.")
        );
        draft.Obstacles.ForEach(call.Tell);
        draft.EngineFixes?.ForEach(call.Tell);
        foreach (var admitted in blobs.Load(draft.Admissions).GroupBy(admission => admission.Manager))
            call.Tell(
                $"Admits from {admitted.Key}: {string.Join(", ", admitted.Select(one => $"{one.Mandate} as {one.Category}"))}."
            );

        foreach (var cause in changes.SelectMany(change => change.Causes).Distinct().Order())
        {
            foreach (var entry in (await call.Portal.JournalAsync(cause - 1, cause)).Select(record => record.Entry))
                call.Tell(
                    $"Entry {cause}, by {entry.By}: {entry.Input.Describe()}{(entry.Reason is null ? "" : $" ({entry.Reason})")}"
                );
        }

        return call.Show(
            draft.Release.Version > 1 ? CommonSheets.Changes(changes)
            : call.Format == Format.Table ? CommonSheets.Headlines(indices)
            : IndexSheet.Months(indices)
        );
    }
}
