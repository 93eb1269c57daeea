using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi explain</c> and <c>mpi history</c>: where a figure came from, and who did what and when.</summary>
internal static class ExplainCommands
{
    public static Command Explain()
    {
        var month = CommandSyntax.Argument<Month>("MONTH", "A month such as 2025-06.");
        var draft = CommandSyntax.Option<bool>("--draft", "Explains the draft's figure instead of the published one.");
        var command = new Command(
            "explain",
            "Traces an index's return for one month back to the submitted files and lines."
        )
        {
            MandateCommands.Currency,
            MandateCommands.Category,
            month,
            draft,
            ExportCommands.Release,
            ExportCommands.AsAt,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context => ExplainAsync(context, context.Get(month), context.Get(draft)));
    }

    public static Command History()
    {
        var submission = CommandSyntax.Argument<long?>(
            "SUBMISSION",
            "Shows only the submission with this number.",
            optional: true
        );
        var manager = CommandSyntax.Option<string?>("--manager", "Shows only this manager's history.");
        var mandate = CommandSyntax.Option<string?>("--mandate", "Shows only this mandate's history. Needs --manager.");
        var command = new Command(
            "history",
            "Shows the history of a submission, a mandate, a manager or the whole platform."
        )
        {
            submission,
            manager,
            mandate,
            CommandContext.WorkbookOption,
        };
        return command.WithPortalAction(context =>
            ShowHistoryAsync(context, context.Get(submission), context.Get(manager), context.Get(mandate))
        );
    }

    private static async Task<int> ExplainAsync(CommandContext context, Month month, bool useDraft)
    {
        var route = PortalClient.Route(
            "explanation",
            ("currency", context.Get(MandateCommands.Currency)),
            ("category", context.Get(MandateCommands.Category)),
            ("month", month),
            ("draft", useDraft),
            ("release", context.Get(ExportCommands.Release)),
            ("asAt", context.Get(ExportCommands.AsAt))
        );
        var explanation = await context.Portal.GetAsync<Explanation>(route);

        var result = explanation.Figure is { } figure
            ? $"{new Rate(figure.Return)}, from {figure.Mandates} mandates of {figure.Managers} managers."
            : "withheld.";
        context.WriteNote(
            $"{explanation.Currency} {explanation.Category} {explanation.Month} in {explanation.Basis}: {result}"
        );
        context.WriteNote(explanation.Method);
        explanation.Notes.ForEach(context.WriteNote);
        return context.WriteResult(SourceRows(explanation), explanation);
    }

    /// <summary>One row for each submitted row behind the figure. A mandate with no rows is still listed.</summary>
    private static Sheet SourceRows(Explanation explanation) =>
        Sheet.Of(
            from mandate in explanation.Mandates
            from row in mandate.Rows.DefaultIfEmpty()
            select (mandate, row),
            ("manager", line => line.mandate.Manager),
            ("mandate", line => line.mandate.Mandate.Name),
            ("mandate_return", line => Rate.Of(line.mandate.Return)),
            ("portfolio", line => line.row?.Portfolio),
            ("return", line => Rate.Of(line.row?.Return)),
            ("submission", line => line.row?.Submission),
            ("file", line => line.row?.File),
            ("part", line => line.row?.Part),
            ("line", line => line.row?.Line),
            ("left_out_because", line => line.row?.LeftOutBecause ?? line.mandate.LeftOutBecause),
            ("workings", line => line.row?.Workings),
            ("mandate_weight", line => Rate.Of(line.mandate.Weight))
        );

    private static async Task<int> ShowHistoryAsync(
        CommandContext context,
        long? submission,
        string? manager,
        string? mandate
    )
    {
        if (mandate is not null && manager is null)
            throw new UsageException("--mandate needs --manager, to say whose mandate it is.");

        var route = PortalClient.Route(
            "history",
            ("submission", submission),
            ("manager", manager),
            ("mandate", mandate)
        );
        var items = await context.Portal.GetAsync<List<HistoryItem>>(route);
        var sheet = Sheet.Of(
            items,
            ("entry", item => item.Entry),
            ("at", item => item.At),
            ("by", item => item.By),
            ("manager", item => item.Manager),
            ("what", item => item.What),
            ("reason", item => item.Reason)
        );
        return context.WriteResult(sheet);
    }
}
