using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi reference</c>: manages the versioned market data that all managers' reports share.</summary>
internal static class ReferenceCommands
{
    private static readonly Argument<ReferenceKind> Kind = CommandSyntax.Argument<ReferenceKind>(
        "KIND",
        "The kind of data: prices, benchmarks or incomes."
    );
    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>("FILE", "The table to upload.");
    private static readonly Option<string?> Reason = CommandSyntax.Option<string?>(
        "--reason",
        "The reason, which is recorded in the journal. Required if the file changes an existing value."
    );

    public static Command Create() =>
        new("reference", "Manages the prices, benchmarks and incomes that all managers' reports use.")
        {
            Upload(),
            List(),
        };

    private static Command Upload() =>
        new Command(
            "file",
            "Merges a file into the reference data as a new version, and recalculates the results that use it."
        )
        {
            Kind,
            InputFile,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.WriteOff,
            ReadingOptions.DateOrder,
            Reason,
        }.WithPortalAction(UploadAsync);

    private static Command List() =>
        new Command("list", "Lists the versions of the reference data.").WithPortalAction(ListAsync);

    private static async Task<int> UploadAsync(CommandContext context)
    {
        var path = context.Get(InputFile);
        var options = ReadingOptions.Read(context);
        var route = PortalClient.Route(
            "references",
            [
                ("kind", context.Get(Kind)),
                ("name", Path.GetFileName(path)),
                ("reason", context.Get(Reason)),
                ("unit", options.Unit),
                ("levels", options.Levels ? "true" : null),
                ("dateOrder", options.DateOrder),
                .. options.WriteOffs.Select(instrument => ("writeOff", (object?)instrument)),
            ]
        );
        var recorded = await context.Portal.PostAsync<Recorded>(route, LocalFile.Read(path));
        context.Report(path, ((ReferenceFiled)recorded.Entries[0].Input).Findings ?? []);
        return await DecisionSubmitter.ShowOutcomeAsync(context, recorded);
    }

    private static async Task<int> ListAsync(CommandContext context)
    {
        var versions =
            from record in await context.Portal.JournalAsync()
            where record.Entry is { Manager: null, Input: ReferenceFiled }
            select (record.Entry, Filed: (ReferenceFiled)record.Entry.Input);
        var sheet = Sheet.Of(
            versions,
            ("kind", row => row.Filed.Kind),
            ("version", row => row.Filed.Version),
            ("file", row => row.Filed.File.Name),
            ("corrections", row => row.Filed.Corrections),
            ("entry", row => row.Entry.Number),
            ("at", row => row.Entry.At),
            ("by", row => row.Entry.By),
            ("reason", row => row.Entry.Reason)
        );
        return context.WriteResult(sheet);
    }
}
