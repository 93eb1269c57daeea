using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

internal static class ExportCommands
{
    public static readonly Option<DateTimeOffset?> AsAt = CommandSyntax.Option<DateTimeOffset?>(
        "--as-at",
        "What had been published by this time. Without a zone it is UTC."
    );

    public static readonly Option<ReleaseId?> Release = CommandSyntax.Option<ReleaseId?>(
        "--release",
        "One version, such as 2025Q2-v1."
    );

    public static Command Create() =>
        new("export", "Writes out figures.")
        {
            new Command("indices", "The published monthly returns and levels.")
            {
                AsAt,
                Release,
                CommandContext.Workbook,
            }.Online(async call => call.Show(IndexSheet.Months((await PublishedAsync(call)).Indices))),
            new Command("release", "A release's headlines. With --format json, all that subscribers were sent.")
                .With(AsAt, Release, CommandContext.Workbook)
                .Online(async call =>
                {
                    var release = await PublishedAsync(call);
                    call.Tell($"{release.ReleaseId}, published {release.PublishedAt:u}");
                    return call.Show(CommonSheets.Headlines(release.Indices), release);
                }),
            new Command("mandates", "Each mandate's category and risk, and recommended moves, as they now stand.")
            {
                CommandContext.Workbook,
            }.Online(async call =>
                await CurrentAsync(call) is var chain
                    ? call.Show(CommonSheets.Mandates(chain.Peers, chain.LatestQuarter))
                    : 0
            ),
            new Command("returns", "Each mandate's monthly returns, as they now stand.")
            {
                CommandContext.Workbook,
            }.Online(async call => call.Show(CommonSheets.Returns((await CurrentAsync(call)).Peers))),
            new Command("models", "Holdings-based returns, beside those of each mandate's portfolios.")
                .With(CommandContext.Workbook, FindingOutput.WithFindings)
                .Online(ModelsAsync),
            new Command("success", "How often each mandate met its objectives.")
                .With(CommandContext.Workbook, FindingOutput.WithFindings)
                .Online(SuccessAsync),
            new Command(
                "periods",
                "A manager's money-weighted returns, by portfolio, for each calendar year and since inception."
            )
            {
                DecisionSubmitter.Manager,
                CommandContext.Workbook,
                FindingOutput.WithFindings,
            }.Online(PeriodsAsync),
        };

    public static Command Releases() =>
        new Command("releases", "Lists what has been published.").Online(async call =>
            call.Show(
                Sheet.Of(
                    await call.Portal.ReleasesAsync(),
                    ("release", release => release.Id),
                    ("supersedes", release => release.Supersedes),
                    ("approved", release => release.ApprovedAt),
                    ("by", release => release.ApprovedBy),
                    ("four_eyes", release => release.FourEyes),
                    ("managers", release => release.Sufficiency.Managers),
                    ("missing", release => release.Sufficiency.MissingManagers),
                    ("methodology", release => release.MethodologyVersion),
                    ("cut", release => release.Cut),
                    ("hash", release => release.Hash)
                )
            )
        );

    private static async Task<int> ModelsAsync(CommandContext call)
    {
        var (chain, journal) = await CurrentWithJournalAsync(call);
        var models = (
            from manager in chain.Publication.Managers
            where manager.Value.Reports.Models is not null
            from model in chain.Blobs.Load(manager.Value.Reports.Models!).Models
            select (Manager: manager.Key, Model: model)
        ).ToList();
        foreach (var manager in models.Select(one => one.Manager).Distinct())
            call.Report(
                manager,
                ReadingAssumptions.Of(manager, journal, chain.Blobs, [Source.Holdings], [ReferenceKind.Prices])
            );
        foreach (var (manager, model) in models)
            call.Report($"{manager}, {model.Mandate}", model.Findings ?? FindingText.FromVersion1(model.Flags));

        return call.ShowWithFindings(
            Sheet.Of(
                from one in models
                from month in one.Model.Months
                select (one.Manager, one.Model.Mandate, month),
                ("manager", row => row.Manager),
                ("mandate", row => row.Mandate.Name),
                ("currency", row => row.Mandate.Currency),
                ("month", row => row.month.Month),
                ("return", row => new Rate(row.month.Return)),
                ("fund_expenses", row => new Rate(row.month.FundExpenses)),
                ("reported_return", row => Rate.Of(row.month.Reported)),
                ("gap", row => row.month.Gap)
            )
        );
    }

    private static async Task<int> SuccessAsync(CommandContext call)
    {
        var peers = (await CurrentAsync(call)).Peers;
        foreach (var peer in peers)
            call.Report(
                $"{peer.Manager}, {peer.Mandate}",
                (peer.Risk.Success ?? []).SelectMany(rate => rate.Findings ?? [])
            );

        var rows =
            from peer in peers
            from rate in (peer.Risk.Success ?? []).Index()
            select (object?[])
                [
                    peer.Manager,
                    peer.Mandate.Name,
                    peer.Mandate.Currency,
                    rate.Index == 0,
                    .. ObjectiveOptions.Columns.Select(column => column.Value(rate.Item)),
                ];
        return call.ShowWithFindings(
            new Sheet(
                [
                    "manager",
                    "mandate",
                    "currency",
                    "primary",
                    .. ObjectiveOptions.Columns.Select(column => column.Name),
                ],
                [.. rows]
            )
        );
    }

    private static async Task<int> PeriodsAsync(CommandContext call)
    {
        var (chain, journal) = await CurrentWithJournalAsync(call);
        var register = chain.Journal.AccountOf(call.Get(DecisionSubmitter.Manager))?.Register
            ?? throw new RefusedException(JournalEntryRules.UnknownManager(call.Get(DecisionSubmitter.Manager)));
        var ledgers = chain
            .Blobs.Load(chain.Publication.Managers[register.Code].Reports.Sources)
            .Valuations.ByPortfolio(chain.Blobs);
        if (ledgers.Count == 0)
            throw new RefusedException(
                $"Money-weighted returns are made from valuations, and {register.Code} has sent none."
            );

        call.Report(register.Code, ReadingAssumptions.Of(register.Code, journal, chain.Blobs, [Source.Valuations], []));
        return call.ShowWithFindings(
            MoneyWeightedSheet.Of(call, register.Code, ledgers, ledger => ledger.LatestPolicy(register).Flows)
        );
    }

    private static Task<IndexPublished> PublishedAsync(CommandContext call) =>
        call.Portal.GetAsync<IndexPublished>(
            PortalClient.Route("indices", ("release", call.Get(Release)), ("asAt", call.Get(AsAt)))
        );

    public static async Task<InMemoryPipeline> CurrentAsync(CommandContext call) =>
        (await CurrentWithJournalAsync(call)).Chain;

    public static async Task<(InMemoryPipeline Chain, ImmutableList<EntryRecord> Journal)> CurrentWithJournalAsync(
        CommandContext call
    )
    {
        var board = await call.Portal.DraftsAsync();
        var archive = await ArchiveDownload.FetchAsync(call, board.Cut);
        return (InMemoryPipeline.Resume(archive, board, call.Portal.Blobs), archive.Journal);
    }
}
