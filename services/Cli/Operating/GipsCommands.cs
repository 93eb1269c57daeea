using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi gips</c>: records a manager's return policies, composite definitions and portfolio profiles, and shows the
/// resulting composites (docs/composites.md, "In the platform").
/// </summary>
internal static class GipsCommands
{
    private static readonly Option<string?> Attachment = CommandSyntax.Option<string?>(
        "--document",
        "A supporting document to store with the journal entry, such as the client's guidelines."
    );

    public static Command Create() =>
        new("gips", "Manages a manager's return policies and composites, and reports on them.")
        {
            Policy(),
            Define(),
            Profile(),
            Report(),
            Document(),
        };

    private static Command Policy()
    {
        var composite = CommandSyntax.Argument<string>("COMPOSITE", "The name of a composite or a mandate.");
        var method = CommandSyntax.Option<ReturnMethod>(
            "--method",
            "How returns are calculated. The default is dietz."
        );
        var from = CommandSyntax.Option<Month?>(
            "--from",
            "The future month from which the policy applies. Required except for the first policy."
        );
        var gross = CommandSyntax.Option<bool>(
            "--reported-gross",
            "Treats the mandate's reported returns as gross of fees, and deducts --fee to make them net."
        );
        var command = new Command("policy", "Sets how a composite's returns are calculated.")
        {
            DecisionSubmitter.Manager,
            composite,
        };
        return command
            .WithOptions([method, from, gross, Attachment, .. PolicyOptions.All])
            .RecordsDecision(DecideAsync);

        async Task<NewDecision> DecideAsync(CommandContext context)
        {
            var policy = PolicyOptions.Read(context, context.Get(method));
            if (context.Get(gross))
                policy = policy with
                {
                    ReportedGross = true,
                    LargeFlow = policy.LargeFlow ?? ReturnPolicy.Standard.LargeFlow,
                };

            var document = await UploadAttachmentAsync(context);
            return ForManager(context, new PolicyDeclared(context.Get(composite), policy, context.Get(from), document));
        }
    }

    private static Command Define()
    {
        var path = CommandSyntax.Argument<string>("FILE", "A table of composites and their membership rules.");
        var command = new Command("define", "Defines composites, or changes their rules from a future month.")
        {
            DecisionSubmitter.Manager,
            path,
            Attachment,
        };
        return command.RecordsDecision(async context =>
        {
            var definitions = CompositeFiles.ReadDefinitions(context, context.Get(path));
            return ForManager(context, new CompositesDefined(definitions, await UploadAttachmentAsync(context)));
        });
    }

    private static Command Profile()
    {
        var path = CommandSyntax.Argument<string>("FILE", "A table of portfolios and their attributes.");
        var command = new Command("profile", "Records the portfolio attributes that composite membership rules use.")
        {
            DecisionSubmitter.Manager,
            path,
            Attachment,
        };
        return command.RecordsDecision(async context =>
        {
            var profiles = CompositeFiles.ReadProfiles(context, context.Get(path));
            var document = await UploadAttachmentAsync(context);
            if (profiles.Count <= PortfoliosProfiled.MaxInline || context.Get(DecisionSubmitter.DryRun))
                return ForManager(context, new PortfoliosProfiled(profiles, document));

            var table = await context.Portal.PostAsync<Document>("documents?name=profiles.json", Json.Write(profiles));
            return ForManager(context, new PortfoliosProfiled([], document) { Table = new(table.Hash) });
        });
    }

    private static Command Report() =>
        new Command("report", "Shows the results of a manager's composites.") { DecisionSubmitter.Manager }
            .WithOptions(CompositeSheets.Options)
            .WithPortalAction(ShowReportAsync);

    private static async Task<int> ShowReportAsync(CommandContext context)
    {
        var (pipeline, journal) = await PlatformSnapshot.DownloadAsync(context);
        var manager = context.Get(DecisionSubmitter.Manager);
        var code = pipeline.Journal.FindManager(manager)?.Register.Code
            ?? throw new RefusedException(JournalEntryRules.UnknownManager(manager));
        var results = pipeline.Publication.Managers[code].Reports.Composites
            ?? throw new RefusedException($"Composites are made from valuations, and {code} has sent none.");
        context.Report(code, ReadingAssumptions.ForComposites(code, journal, pipeline.Blobs));
        CompositeSheets.Show(context, pipeline.Blobs.Load(results), pipeline.Blobs);
        return Tool.ExitSuccess;
    }

    private static Command Document()
    {
        var entry = CommandSyntax.Argument<long>("ENTRY", "The journal entry's number, as shown by `mpi history`.");
        var path = CommandSyntax.Argument<string>("FILE", "The file to create. It must not exist yet.");
        var command = new Command("document", "Downloads the supporting document of a journal entry.") { entry, path };
        return command.WithPortalAction(context =>
            DownloadDocumentAsync(context, context.Get(entry), context.Get(path))
        );
    }

    private static async Task<int> DownloadDocumentAsync(CommandContext context, long entry, string path)
    {
        var records = await context.Portal.JournalAsync(after: entry - 1, upTo: entry);
        var hash = records.SelectMany(record => record.Entry.Input.Attachments()).FirstOrDefault()
            ?? throw new RefusedException($"Entry {entry} has no document.");
        var content = context.Portal.Blobs.Get(hash);
        await using var file = new FileStream(path, FileMode.CreateNew);
        await file.WriteAsync(content, context.CancellationToken);
        return Tool.ExitSuccess;
    }

    private static NewDecision ForManager(CommandContext context, JournalPayload payload) =>
        new(payload, context.Get(DecisionSubmitter.Manager));

    /// <summary>Uploads the file that <c>--document</c> names, if any. A dry run uploads nothing.</summary>
    private static async Task<Document?> UploadAttachmentAsync(CommandContext context)
    {
        if (context.Get(Attachment) is not { } path || context.Get(DecisionSubmitter.DryRun))
            return null;

        var route = PortalClient.Route("documents", ("name", Path.GetFileName(path)));
        return await context.Portal.PostAsync<Document>(route, LocalFile.Read(path));
    }
}
