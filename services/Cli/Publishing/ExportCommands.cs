using Mpi.FileWriting;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary><c>mpi export</c> and <c>mpi releases</c>: published figures, and the platform's current results.</summary>
internal static class ExportCommands
{
    public static readonly Option<DateTimeOffset?> AsAt = CommandSyntax.Option<DateTimeOffset?>(
        "--as-at",
        "Uses the figures as they were published at this time. A time with no zone is in UTC."
    );

    public static readonly Option<ReleaseId?> Release = CommandSyntax.Option<ReleaseId?>(
        "--release",
        "Uses this release, such as 2025Q2-v1, instead of the latest."
    );

    public static Command Create() =>
        new("export", "Exports published figures and current results.")
        {
            new Command("indices", "Exports the published monthly index returns and levels.")
                .WithOptions(AsAt, Release, CommandContext.WorkbookOption)
                .WithPortalAction(IndicesAsync),
            new Command(
                "release",
                "Exports a release's headline figures. With --format json, exports everything that subscribers were sent."
            )
                .WithOptions(AsAt, Release, CommandContext.WorkbookOption)
                .WithPortalAction(ReleaseAsync),
            StatementCommand.Create(),
            new Command(
                "mandates",
                "Exports each mandate's current risk category, risk measures and any recommended move."
            )
                .WithOptions(CommandContext.WorkbookOption)
                .WithPortalAction(MandatesAsync),
            new Command("returns", "Exports each mandate's current monthly returns.")
                .WithOptions(CommandContext.WorkbookOption)
                .WithPortalAction(ReturnsAsync),
            new Command(
                "models",
                "Exports returns calculated from holdings, beside the returns of each mandate's portfolios."
            )
                .WithOptions(CommandContext.WorkbookOption, FindingOutput.WithFindings)
                .WithPortalAction(ModelsAsync),
            new Command("success", "Exports how often each mandate met its objectives.")
                .WithOptions(CommandContext.WorkbookOption, FindingOutput.WithFindings)
                .WithPortalAction(SuccessAsync),
            new Command(
                "periods",
                "Exports the money-weighted returns of a manager's portfolios, "
                    + "for each calendar year and since inception."
            )
            {
                DecisionSubmitter.Manager,
            }
                .WithOptions(CommandContext.WorkbookOption, FindingOutput.WithFindings)
                .WithPortalAction(PeriodsAsync),
        };

    public static Command Releases() =>
        new Command("releases", "Lists the published releases.").WithPortalAction(ListReleasesAsync);

    private static async Task<int> ListReleasesAsync(CommandContext context)
    {
        var sheet = Sheet.Of(
            await context.Portal.ReleasesAsync(),
            ("release", release => release.Id),
            ("supersedes", release => release.Supersedes),
            ("approved", release => release.ApprovedAt),
            ("by", release => release.ApprovedBy),
            ("four_eyes", release => release.FourEyes),
            ("managers", release => release.Sufficiency.Managers),
            ("missing", release => release.Sufficiency.MissingManagers),
            ("methodology", release => release.MethodologyVersion),
            ("cut", release => release.Cut),
            ("hash", release => release.Hash),
            ("note", release => release.ApprovalNote),
            ("public_reason", release => release.RestatementReason)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> IndicesAsync(CommandContext context)
    {
        var release = await GetPublishedAsync(context);
        return context.WriteResult(IndexSheet.Months(release.Indices));
    }

    private static async Task<int> ReleaseAsync(CommandContext context)
    {
        var release = await GetPublishedAsync(context);
        context.WriteNote($"{release.ReleaseId}, published {release.PublishedAt:u}");
        return context.WriteResult(CommonSheets.Headlines(release.Indices), release);
    }

    private static async Task<int> MandatesAsync(CommandContext context)
    {
        var (pipeline, _) = await PlatformSnapshot.DownloadAsync(context);
        return context.WriteResult(CommonSheets.Mandates(pipeline.Constituents, pipeline.LatestQuarter));
    }

    private static async Task<int> ReturnsAsync(CommandContext context)
    {
        var (pipeline, _) = await PlatformSnapshot.DownloadAsync(context);
        return context.WriteResult(CommonSheets.Returns(pipeline.Constituents));
    }

    private static async Task<int> ModelsAsync(CommandContext context)
    {
        var (pipeline, journal) = await PlatformSnapshot.DownloadAsync(context);
        var models = (
            from manager in pipeline.Publication.Managers
            where manager.Value.Reports.Models is not null
            from model in pipeline.Blobs.Load(manager.Value.Reports.Models!).Models
            select (Manager: manager.Key, Model: model)
        ).ToList();
        foreach (var manager in models.Select(item => item.Manager).Distinct())
        {
            var assumptions = ReadingAssumptions.Of(
                manager,
                journal,
                pipeline.Blobs,
                [Source.Holdings],
                [ReferenceKind.Prices]
            );
            context.Report(manager, assumptions);
        }

        foreach (var (manager, model) in models)
            context.Report($"{manager}, {model.Mandate}", model.Findings ?? FindingText.FromVersion1(model.Flags));

        var sheet = Sheet.Of(
            from item in models
            from month in item.Model.Months
            select (item.Manager, item.Model.Mandate, month),
            ("manager", row => row.Manager),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("fund_expenses", row => new Rate(row.month.FundExpenses)),
            ("reported_return", row => Rate.Of(row.month.Reported)),
            ("gap", row => row.month.Gap)
        );
        return context.ShowWithFindings(sheet);
    }

    private static async Task<int> SuccessAsync(CommandContext context)
    {
        var (pipeline, _) = await PlatformSnapshot.DownloadAsync(context);
        var rows = new List<object?[]>();
        foreach (var constituent in pipeline.Constituents)
        {
            var (manager, mandate) = (constituent.Manager, constituent.Mandate);
            var rates = constituent.Risk.Success ?? [];
            context.Report($"{manager}, {mandate}", rates.SelectMany(rate => rate.Findings ?? []));
            foreach (var (index, rate) in rates.Index())
            {
                var isPrimary = index == 0;
                var values = ObjectiveOptions.Columns.Select(column => column.Value(rate));
                rows.Add([manager, mandate.Name, mandate.Currency, isPrimary, .. values]);
            }
        }

        var rateColumns = ObjectiveOptions.Columns.Select(column => column.Name);
        return context.ShowWithFindings(new Sheet(["manager", "mandate", "currency", "primary", .. rateColumns], rows));
    }

    private static async Task<int> PeriodsAsync(CommandContext context)
    {
        var (pipeline, journal) = await PlatformSnapshot.DownloadAsync(context);
        var manager = context.Get(DecisionSubmitter.Manager);
        var register = pipeline.Journal.FindManager(manager)?.Register
            ?? throw new RefusedException(JournalEntryRules.UnknownManager(manager));
        var sources = pipeline.Blobs.Load(pipeline.Publication.Managers[register.Code].Reports.Sources);
        var portfolios = sources.Valuations.ByPortfolio(pipeline.Blobs);
        if (portfolios.Count == 0)
            throw new RefusedException(
                $"Money-weighted returns are made from valuations, and {register.Code} has sent none."
            );

        context.Report(
            register.Code,
            ReadingAssumptions.Of(register.Code, journal, pipeline.Blobs, [Source.Valuations], [])
        );
        var sheet = MoneyWeightedSheet.Of(context, register.Code, portfolios, portfolio =>
            portfolio.LatestPolicy(register).Flows
        );
        return context.ShowWithFindings(sheet);
    }

    private static Task<IndexPublished> GetPublishedAsync(CommandContext context) =>
        context.Portal.GetAsync<IndexPublished>(
            PortalClient.Route("indices", ("release", context.Get(Release)), ("asAt", context.Get(AsAt)))
        );
}
