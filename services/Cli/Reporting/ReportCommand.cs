namespace Mpi.Cli;

internal static class ReportCommand
{
    private static readonly Option<string> Target = CommandSyntax.Option<string>(
        "--output",
        "Where to write it. The name's ending, .pdf or .xlsx, chooses the form.",
        required: true
    );

    public static Command Create()
    {
        var composite = CommandSyntax.Argument<string>("COMPOSITE", "The composite's name.");
        return new Command("report", "Writes a report as PDF or XLSX.")
        {
            new Command("quarterly", "The public report on one currency's indices.")
            {
                MandateCommands.Currency,
                ExportCommands.Release,
                Target,
            }.Online(call => WriteAsync(call, "quarterly", ("currency", call.Get(MandateCommands.Currency)))),
            new Command("manager", "A manager's mandates beside their peers.")
            {
                DecisionSubmitter.Manager,
                ExportCommands.Release,
                Target,
            }.Online(call => WriteAsync(call, "manager", ("manager", call.Get(DecisionSubmitter.Manager)))),
            new Command("composite", "A composite's report, or a fiduciary manager's.")
            {
                DecisionSubmitter.Manager,
                composite,
                Target,
            }.Online(call =>
                WriteAsync(
                    call,
                    "composite",
                    ("manager", call.Get(DecisionSubmitter.Manager)),
                    ("composite", call.Get(composite))
                )
            ),
        };
    }

    private static async Task<int> WriteAsync(CommandContext call, string report, params (string, object?)[] subject)
    {
        var path = call.Get(Target);
        if (Path.GetExtension(path).ToLowerInvariant() is not ((".pdf" or ".xlsx") and var extension))
            throw new UsageException("Give --output a name that ends in .pdf or .xlsx.");

        var route = PortalClient.Route(
            $"reports/{report}",
            [.. subject, ("release", call.Get(ExportCommands.Release)), ("format", extension[1..])]
        );
        await File.WriteAllBytesAsync(path, await call.Portal.DownloadAsync(route), call.Cancellation);
        call.Say($"Wrote {path}.");
        return Tool.Done;
    }
}
