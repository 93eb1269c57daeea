namespace Mpi.Cli;

/// <summary><c>mpi report</c>: downloads a PDF or Excel report from the portal.</summary>
internal static class ReportCommand
{
    private static readonly Option<string> OutputFile = CommandSyntax.Option<string>(
        "--output",
        "The file to write. Its extension, .pdf or .xlsx, selects the format.",
        required: true
    );

    public static Command Create() =>
        new("report", "Writes a report as a PDF file or an Excel workbook.") { Quarterly(), Manager(), Composite() };

    private static Command Quarterly() =>
        new Command("quarterly", "Writes the public quarterly report on one currency's indices.")
        {
            MandateCommands.Currency,
            ExportCommands.Release,
            OutputFile,
        }.WithPortalAction(context =>
            DownloadAsync(context, "quarterly", ("currency", context.Get(MandateCommands.Currency)))
        );

    private static Command Manager() =>
        new Command("manager", "Writes a report that compares a manager's mandates with their peers.")
        {
            DecisionSubmitter.Manager,
            ExportCommands.Release,
            OutputFile,
        }.WithPortalAction(context =>
            DownloadAsync(context, "manager", ("manager", context.Get(DecisionSubmitter.Manager)))
        );

    private static Command Composite()
    {
        var composite = CommandSyntax.Argument<string>("COMPOSITE", "The composite's name.");
        var command = new Command("composite", "Writes the report of a composite, including a fiduciary manager's.")
        {
            DecisionSubmitter.Manager,
            composite,
            OutputFile,
        };
        return command.WithPortalAction(context =>
            DownloadAsync(
                context,
                "composite",
                ("manager", context.Get(DecisionSubmitter.Manager)),
                ("composite", context.Get(composite))
            )
        );
    }

    private static async Task<int> DownloadAsync(
        CommandContext context,
        string report,
        params (string, object?)[] parameters
    )
    {
        var path = context.Get(OutputFile);
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".pdf" or ".xlsx"))
            throw new UsageException("Give --output a name that ends in .pdf or .xlsx.");

        var route = PortalClient.Route(
            $"reports/{report}",
            [.. parameters, ("release", context.Get(ExportCommands.Release)), ("format", extension[1..])]
        );
        var content = await context.Portal.DownloadAsync(route);
        await File.WriteAllBytesAsync(path, content, context.CancellationToken);
        context.WriteStatus($"Wrote {path}.");
        return Tool.ExitSuccess;
    }
}
