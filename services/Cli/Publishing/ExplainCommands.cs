using Mpi.FileWriting;

namespace Mpi.Cli;

internal static class ExplainCommands
{
    public static Command Explain()
    {
        var month = CommandSyntax.Argument<Month>("MONTH", "A month such as 2025-06.");
        var draft = CommandSyntax.Option<bool>("--draft", "Explains the draft's figure instead of the published one.");
        return new Command("explain", "Follows an index's month back to the files and lines that were sent.")
        {
            MandateCommands.Currency,
            MandateCommands.Category,
            month,
            draft,
            ExportCommands.Release,
            ExportCommands.AsAt,
            CommandContext.Workbook,
        }.Online(async call =>
        {
            var explanation = await call.Portal.GetAsync<Explanation>(
                PortalClient.Route(
                    "explanation",
                    ("currency", call.Get(MandateCommands.Currency)),
                    ("category", call.Get(MandateCommands.Category)),
                    ("month", call.Get(month)),
                    ("draft", call.Get(draft)),
                    ("release", call.Get(ExportCommands.Release)),
                    ("asAt", call.Get(ExportCommands.AsAt))
                )
            );

            call.Tell(
                $"{explanation.Currency} {explanation.Category} {explanation.Month} in {explanation.Basis}: "
                    + (
                        explanation.Figure is { } figure
                            ? $"{new Rate(figure.Return)}, from {figure.Mandates} mandates of {figure.Managers} managers."
                            : "withheld."
                    )
            );
            call.Tell(explanation.Method);
            explanation.Notes.ForEach(call.Tell);
            return call.Show(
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
                    ("workings", line => line.row?.Workings)
                ),
                explanation
            );
        });
    }

    public static Command History()
    {
        var submission = CommandSyntax.Argument<long?>("SUBMISSION", "One submission's number.", optional: true);
        var manager = CommandSyntax.Option<string?>("--manager", "One manager's events.");
        var mandate = CommandSyntax.Option<string?>("--mandate", "One of that manager's mandates.");
        return new Command(
            "history",
            "Tells what has happened to a submission, a mandate, a manager or the whole platform."
        )
        {
            submission,
            manager,
            mandate,
            CommandContext.Workbook,
        }.Online(async call =>
            call.Get(mandate) is not null && call.Get(manager) is null
                ? throw new UsageException("Say whose mandate it is with --manager.")
                : call.Show(
                    Sheet.Of(
                        await call.Portal.GetAsync<List<HistoryItem>>(
                            PortalClient.Route(
                                "history",
                                ("submission", call.Get(submission)),
                                ("manager", call.Get(manager)),
                                ("mandate", call.Get(mandate))
                            )
                        ),
                        ("entry", happening => happening.Entry),
                        ("at", happening => happening.At),
                        ("by", happening => happening.By),
                        ("manager", happening => happening.Manager),
                        ("what", happening => happening.What),
                        ("reason", happening => happening.Reason)
                    )
                )
        );
    }
}
