using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi drafts</c> and the commands that settle a draft release.</summary>
internal static class DraftCommands
{
    private static readonly Argument<string> DraftId = CommandSyntax.Argument<string>(
        "DRAFT",
        "The draft's full id, as shown by `mpi drafts`."
    );

    public static Command Drafts()
    {
        var draft = CommandSyntax.Argument<string?>(
            "DRAFT",
            "The id or the quarter of a draft to review.",
            optional: true
        );
        var command = new Command("drafts", "Lists the drafts that are waiting for approval, or shows one in detail.")
        {
            draft,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context =>
            context.Get(draft) is { } id ? ReviewAsync(context, id) : ListAsync(context)
        );
    }

    public static Command Approve()
    {
        var allowMissing = CommandSyntax.Option<bool>(
            "--allow-missing",
            "Publishes even if some managers have not yet submitted the quarter."
        );
        var command = new Command("approve", "Approves a draft and publishes it, exactly as you reviewed it.")
        {
            DraftId,
            allowMissing,
        };
        return command.WithPortalAction(context =>
            ApproveAsync(context, context.Get(DraftId), context.Get(allowMissing))
        );
    }

    public static Command Reject() =>
        new Command(
            "reject",
            "Rejects a draft. It cannot be approved until its figures change or `mpi replay` clears the rejection."
        )
        {
            DraftId,
        }.RecordsDecision(manager: null, context => new DraftRejected(context.Get(DraftId)));

    public static Command Accept()
    {
        var check = CommandSyntax.Argument<string>("CHECK", "The check's id, as shown by `mpi drafts DRAFT`.");
        return new Command("accept", "Accepts a check on a draft, with a note in --reason.") { check }.RecordsDecision(
            manager: null,
            context => new CheckAccepted(context.Get(check))
        );
    }

    public static Command Reopen() =>
        new Command("reopen", "Lets the next release restate frozen months.") { MandateCommands.From }.RecordsDecision(
            manager: null,
            context => new FrozenMonthsReopened(context.Get(MandateCommands.From))
        );

    private static async Task<int> ListAsync(CommandContext context)
    {
        await WarnIfBehindAsync(context);
        var pending = await context.Portal.DraftsAsync();
        if (pending.Drafts.IsEmpty)
            context.WriteNote("Nothing is waiting for approval.");

        var blobs = context.Portal.Blobs;
        var sheet = Sheet.Of(
            pending.Drafts,
            ("draft", draft => draft.Id),
            ("quarter", draft => draft.Release.Quarter),
            ("version", draft => draft.Release.Version),
            ("managers", draft => draft.Sufficiency.Managers),
            ("missing", draft => draft.Missing),
            ("changes", draft => blobs.Load(draft.Changes).Count),
            ("material", draft => blobs.Load(draft.Changes).Count(change => change.Material)),
            ("not_by", draft => draft.Barred),
            ("obstacles", draft => draft.Obstacles),
            ("engine_fixes", draft => draft.EngineFixes),
            ("abandoned", draft => draft.Abandoned),
            ("open_checks", draft => draft.OpenChecks(blobs).Count)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> ApproveAsync(CommandContext context, string id, bool allowMissing)
    {
        // A prefix such as a quarter is not enough, because the draft could have changed since it was reviewed.
        if (await FindByPrefixAsync(context, id) is { } draft && draft.Id != id)
            throw new UsageException(
                $"Approval needs the draft's full id. Review `mpi drafts {draft.Id}`, then `mpi approve {draft.Id}`."
            );

        var release = await context.Portal.PostAsync<Release>("approvals", new NewApproval(id, allowMissing));
        await context.WaitUntilPublishedAsync(context.Portal, release);
        return context.WriteResult(
            Sheet.Record(("published", release.Id), ("supersedes", release.Supersedes), ("hash", release.Hash))
        );
    }

    private static async Task<Draft?> FindByPrefixAsync(CommandContext context, string prefix)
    {
        var pending = await context.Portal.DraftsAsync();
        return pending.Drafts.Find(draft => draft.Id.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Shows a restatement as its changes and their causes, and a new quarter as its figures.</summary>
    private static async Task<int> ReviewAsync(CommandContext context, string id)
    {
        await WarnIfBehindAsync(context);
        var draft = await FindByPrefixAsync(context, id)
            ?? throw new RefusedException($"{id} is not a current draft. See `mpi drafts`.");
        var changes = context.Portal.Blobs.Load(draft.Changes);
        var indices = context.Portal.Blobs.Load(draft.Figures).Indices;
        WriteSummary(context, draft);
        await WriteCausesAsync(context, changes);

        if (draft.Release.Version > 1)
            return context.WriteResult(CommonSheets.Changes(changes));

        return context.WriteResult(
            context.Format == Format.Table ? CommonSheets.Headlines(indices) : IndexSheet.Months(indices)
        );
    }

    private static async Task WarnIfBehindAsync(CommandContext context)
    {
        if ((await context.Portal.GetAsync<DraftProgress>("progress")).Warning is { } warning)
            context.WriteStatus($"{warning} If this lasts, see `mpi status`.");
    }

    private static void WriteSummary(CommandContext context, Draft draft)
    {
        context.WriteNote(
            $"Draft {draft.Id}. Managers reporting: {draft.Sufficiency.Managers}, missing: "
                + $"{draft.Sufficiency.MissingManagers}."
        );
        foreach (var manager in draft.Missing)
            context.WriteNote($"{manager} has sent no returns for {draft.Release.Quarter.LastMonth}.");

        foreach (var check in draft.AllChecks(context.Portal.Blobs))
        {
            var state = check.Accepted is { } accepted ? $"accepted by {accepted.By}: {accepted.Note}" : "open";
            context.WriteNote($"Check {check.Id} ({state}). {check.Message}");
        }

        draft.Obstacles.ForEach(context.WriteNote);
        draft.EngineFixes?.ForEach(context.WriteNote);
        draft.Abandoned?.ForEach(context.WriteNote);
        foreach (var inclusions in context.Portal.Blobs.Load(draft.Admissions).GroupBy(inclusion => inclusion.Manager))
        {
            var mandates = inclusions.Select(inclusion => $"{inclusion.Mandate} as {inclusion.Category}");
            context.WriteNote($"Admits from {inclusions.Key}: {string.Join(", ", mandates)}.");
        }
    }

    private static async Task WriteCausesAsync(CommandContext context, IEnumerable<RestatedFigure> changes)
    {
        foreach (var number in changes.SelectMany(change => change.Causes).Distinct().Order())
        {
            var records = await context.Portal.JournalAsync(after: number - 1, upTo: number);
            foreach (var entry in records.Select(record => record.Entry))
            {
                var reason = entry.Reason is null ? "" : $" ({entry.Reason})";
                context.WriteNote($"Entry {number}, by {entry.By}: {entry.Input.Describe()}{reason}");
            }
        }
    }
}
