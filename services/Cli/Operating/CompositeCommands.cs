using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>Policies, composites, objectives and reference data in the platform.</summary>
internal static class CompositeCommands
{
    private static readonly Option<string?> Attachment = CommandSyntax.Option<string?>(
        "--document",
        "A file to keep with it, such as the client's guidelines."
    );
    private static readonly Argument<string> Table = CommandSyntax.Argument<string>("FILE", "The table.");

    public static Command Gips() =>
        new("gips", "Keeps a manager's policies and composites, and reports on them.")
        {
            Policy(),
            new Command("define", "Defines composites, or changes their rules from a future month.")
            {
                DecisionSubmitter.Manager,
                Table,
                Attachment,
            }.Decides(async call => new NewDecision(
                new CompositesDefined(CompositeFiles.Definitions(call, call.Get(Table)), await AttachAsync(call)),
                call.Get(DecisionSubmitter.Manager)
            )),
            new Command("profile", "Records what composites' rules look at in each portfolio.")
            {
                DecisionSubmitter.Manager,
                Table,
                Attachment,
            }.Decides(async call => new NewDecision(
                new PortfoliosProfiled(CompositeFiles.Profiles(call, call.Get(Table)), await AttachAsync(call)),
                call.Get(DecisionSubmitter.Manager)
            )),
            new Command("report", "Shows a manager's composites.") { DecisionSubmitter.Manager }
                .With(CompositeSheets.Options)
                .Online(async call =>
                {
                    var (chain, journal) = await ExportCommands.CurrentWithJournalAsync(call);
                    var manager = chain.Journal.AccountOf(call.Get(DecisionSubmitter.Manager))?.Register.Code
                        ?? throw new RefusedException(
                            JournalEntryRules.UnknownManager(call.Get(DecisionSubmitter.Manager))
                        );
                    var book = chain.Publication.Managers[manager].Reports.Composites
                        ?? throw new RefusedException(
                            $"Composites are made from valuations, and {manager} has sent none."
                        );
                    call.Report(manager, ReadingAssumptions.ForComposites(manager, journal, chain.Blobs));
                    CompositeSheets.Show(call, chain.Blobs.Load(book), chain.Blobs);
                    return Tool.Done;
                }),
            Document(),
        };

    public static Command Reference()
    {
        var kind = CommandSyntax.Argument<ReferenceKind>("KIND", "prices, benchmarks or incomes.");
        var reason = CommandSyntax.Option<string?>("--reason", "Why. It is needed if the file corrects a known value.");
        return new Command("reference", "Keeps the prices, benchmarks and incomes that all managers' reports use.")
        {
            new Command("file", "Lays a file over what is known, as the next version, and recalculates what uses it.")
            {
                kind,
                Table,
                ReadingOptions.Unit,
                ReadingOptions.Levels,
                ReadingOptions.WriteOff,
                ReadingOptions.DateOrder,
                reason,
            }.Online(async call =>
            {
                var options = ReadingOptions.Of(call);
                var route = PortalClient.Route(
                    "references",
                    [
                        ("kind", call.Get(kind)),
                        ("name", Path.GetFileName(call.Get(Table))),
                        ("reason", call.Get(reason)),
                        ("unit", options.Unit),
                        ("levels", options.Levels ? "true" : null),
                        ("dateOrder", options.DateOrder),
                        .. options.WriteOffs.Select(instrument => ("writeOff", (object?)instrument)),
                    ]
                );
                var recorded = await call.Portal.PostAsync<Recorded>(route, LocalFile.Read(call.Get(Table)));
                call.Report(call.Get(Table), ((ReferenceFiled)recorded.Entries[0].Input).Findings ?? []);
                return await DecisionSubmitter.ConcludeAsync(call, recorded);
            }),
            new Command("list", "Lists the versions.").Online(async call =>
                call.Show(
                    Sheet.Of(
                        from record in await call.Portal.JournalAsync()
                        where record.Entry is { Manager: null, Input: ReferenceFiled }
                        select (record.Entry, Filed: (ReferenceFiled)record.Entry.Input),
                        ("kind", row => row.Filed.Kind),
                        ("version", row => row.Filed.Version),
                        ("file", row => row.Filed.File.Name),
                        ("corrections", row => row.Filed.Corrections),
                        ("entry", row => row.Entry.Number),
                        ("at", row => row.Entry.At),
                        ("by", row => row.Entry.By),
                        ("reason", row => row.Entry.Reason)
                    )
                )
            ),
        };
    }

    private static Command Policy()
    {
        var composite = CommandSyntax.Argument<string>("COMPOSITE", "A composite, or a mandate.");
        var method = CommandSyntax.Option<ReturnMethod>(
            "--method",
            "How returns are calculated. The default is dietz."
        );
        var from = CommandSyntax.Option<Month?>("--from", "A future month. Only a first policy can do without.");
        var gross = CommandSyntax.Option<bool>(
            "--reported-gross",
            "The mandate's reported returns are gross, and are made net with --fee."
        );
        return new Command("policy", "Declares how a composite's returns are calculated.")
        {
            DecisionSubmitter.Manager,
            composite,
        }
            .With([method, from, gross, Attachment, .. PolicyOptions.All])
            .Decides(async call =>
            {
                var policy = PolicyOptions.Read(call, call.Get(method));
                if (call.Get(gross))
                    policy = policy with
                    {
                        ReportedGross = true,
                        LargeFlow = policy.LargeFlow ?? ReturnPolicy.Standard.LargeFlow,
                    };
                return new NewDecision(
                    new PolicyDeclared(call.Get(composite), policy, call.Get(from), await AttachAsync(call)),
                    call.Get(DecisionSubmitter.Manager)
                );
            });
    }

    private static Command Document()
    {
        var number = CommandSyntax.Argument<long>("ENTRY", "The entry's number, as in `mpi history`.");
        var target = CommandSyntax.Argument<string>("FILE", "A new path to write it to.");
        return new Command("document", "Fetches the document that was kept with an entry.") { number, target }.Online(
            async call =>
            {
                var records = await call.Portal.JournalAsync(call.Get(number) - 1, call.Get(number));
                var content = call.Portal.Blobs.Get(
                    records.SelectMany(record => record.Entry.Input.Attachments()).FirstOrDefault()
                        ?? throw new RefusedException($"Entry {call.Get(number)} has no document.")
                );
                await using var file = new FileStream(call.Get(target), FileMode.CreateNew);
                await file.WriteAsync(content, call.Cancellation);
                return Tool.Done;
            }
        );
    }

    private static async Task<Document?> AttachAsync(CommandContext call) =>
        call.Get(Attachment) is not { } path || call.Get(DecisionSubmitter.DryRun)
            ? null
            : await call.Portal.PostAsync<Document>(
                PortalClient.Route("documents", ("name", Path.GetFileName(path))),
                LocalFile.Read(path)
            );
}
