using Mpi.FileWriting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi drafts</c> and the commands that settle a draft release.</summary>
internal static class DraftCommands
{
    private static readonly Argument<string> DraftId = CommandSyntax.Argument<string>(
        "DRAFT",
        "The draft's full id, as shown by `mpi drafts`."
    );

    private static readonly Option<int?> FiguresPage = CommandSyntax.Option<int?>(
        "--page",
        "Shows what moved a further page of the draft's figures, if it changes many."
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
            FiguresPage,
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
        var note = CommandSyntax.Option<string?>("--note", "What you checked. Only staff can read it.");
        var publicReason = CommandSyntax.Option<string?>(
            "--public-reason",
            "Why a restatement is made. It is published, and replaces the reason that `mpi drafts DRAFT` suggests."
        );
        var command = new Command("approve", "Approves a draft and publishes it, exactly as you reviewed it.")
        {
            DraftId,
            allowMissing,
            note,
            publicReason,
        };
        return command.WithPortalAction(context =>
            ApproveAsync(
                context,
                new NewApproval(context.Get(DraftId), context.Get(allowMissing))
                {
                    Note = context.Get(note),
                    RestatementReason = context.Get(publicReason),
                }
            )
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
        var reviews = await context.Portal.GetAsync<List<DraftReadiness>>("reviews");
        var readiness = reviews.ToDictionary(review => review.Draft.Id);
        if (reviews.Count == 0)
            context.WriteNote("Nothing is waiting for approval.");

        var blobs = context.Portal.Blobs;
        var sheet = Sheet.Of(
            reviews.Select(review => review.Draft),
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
            ("open_checks", draft => readiness[draft.Id].OpenChecks),
            ("files_with_warnings", draft => readiness[draft.Id].Warnings.Count),
            ("status", draft => readiness[draft.Id].Status)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> ApproveAsync(CommandContext context, NewApproval approval)
    {
        // A prefix such as a quarter is not enough, because the draft could have changed since it was reviewed.
        if (await FindByPrefixAsync(context, approval.Draft) is { } draft && draft.Id != approval.Draft)
            throw new UsageException(
                $"Approval needs the draft's full id. Review `mpi drafts {draft.Id}`, then `mpi approve {draft.Id}`."
            );

        var release = await context.Portal.PostAsync<Release>("approvals", approval);
        await context.WaitUntilPublishedAsync(context.Portal, release);
        return context.WriteResult(
            Sheet.Record(
                ("published", release.Id),
                ("supersedes", release.Supersedes),
                ("hash", release.Hash),
                ("public_reason", release.RestatementReason)
            )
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
        var route = PortalClient.Route($"reviews/{draft.Id}", ("page", context.Get(FiguresPage)));
        WriteReview(context, await context.Portal.GetAsync<DraftReview>(route));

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

    private static void WriteReview(CommandContext context, DraftReview review)
    {
        var admissions = context.Portal.Blobs.Load(review.Readiness.Draft.Admissions);
        List<string> lines =
        [
            .. DraftReviewText.OpenItems(review),
            .. DraftReviewText.Admissions(admissions),
            .. DraftReviewText.Causes(review),
            .. DraftReviewText.Movements(review),
            .. DraftReviewText.Members(review),
        ];
        lines.ForEach(context.WriteNote);
        if (review.Pages > 1)
            context.WriteNote($"The changed figures fill {review.Pages} pages. Choose another with --page.");
    }
}
