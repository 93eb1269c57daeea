namespace Mpi.Cli;

internal static class ExportCommands
{
    public static readonly Option<DateTimeOffset?> AsAt =
        Syntax.Option<DateTimeOffset?>("--as-at", "What had been published by this time. Without a zone it is UTC.");

    public static readonly Option<ReleaseId?> Release = Syntax.Option<ReleaseId?>("--release", "One version, such as 2025Q2-v1.");

    public static Command Create() => new("export", "Writes out figures.")
    {
        new Command("indices", "The published monthly returns and levels.") { AsAt, Release, Call.Workbook }
            .Online(async call => call.Show(IndexSheet.Months((await PublishedAsync(call)).Indices))),
        new Command("release", "A release's headlines. With --format json, all that subscribers were sent.")
            .With(AsAt, Release, Call.Workbook).Online(async call =>
            {
                var release = await PublishedAsync(call);
                call.Tell($"{release.ReleaseId}, published {release.PublishedAt:u}");
                return call.Show(CommonSheets.Headlines(release.Indices), release);
            }),
        new Command("mandates", "Each mandate's category and risk, and recommended moves, as they now stand.") { Call.Workbook }
            .Online(async call => await CurrentAsync(call) is var chain ? call.Show(
                CommonSheets.Mandates(chain.Peers, chain.LatestQuarter)) : 0),
        new Command("returns", "Each mandate's monthly returns, as they now stand.") { Call.Workbook }
            .Online(async call => call.Show(CommonSheets.Returns((await CurrentAsync(call)).Peers))),
        new Command("models", "Holdings-based returns, beside those of each mandate's portfolios.") { Call.Workbook }.Online(ModelsAsync),
        new Command("success", "How often each mandate met its objectives.") { Call.Workbook }.Online(SuccessAsync),
    };

    public static Command Releases() => new Command("releases", "Lists what has been published.").Online(async call => call.Show(Sheet.Of(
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
        ("hash", release => release.Hash))));

    private static async Task<int> ModelsAsync(Call call)
    {
        var chain = await CurrentAsync(call);
        var models = (from manager in chain.Publication.Managers
                      where manager.Value.Reports.Models is not null
                      from model in chain.Blobs.Load(manager.Value.Reports.Models!).Models
                      select (Manager: manager.Key, Model: model)).ToList();
        models.ForEach(one => one.Model.Flags.ForEach(flag => call.Say($"{one.Manager}, {one.Model.Mandate}: {flag}")));
        return call.Show(Sheet.Of(
            from one in models from month in one.Model.Months select (one.Manager, one.Model.Mandate, month),
            ("manager", row => row.Manager),
            ("mandate", row => row.Mandate.Name),
            ("currency", row => row.Mandate.Currency),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("fund_expenses", row => new Rate(row.month.FundExpenses)),
            ("reported_return", row => Rate.Of(row.month.Reported)),
            ("gap", row => row.month.Gap)));
    }

    private static async Task<int> SuccessAsync(Call call)
    {
        var rows = from peer in (await CurrentAsync(call)).Peers
                   from rate in (peer.Risk.Success ?? []).Index()
                   select (object?[])[peer.Manager, peer.Mandate.Name, peer.Mandate.Currency, rate.Index == 0,
                       .. ObjectiveOptions.Columns.Select(column => column.Value(rate.Item))];
        return call.Show(
            new Sheet(["manager", "mandate", "currency", "primary", .. ObjectiveOptions.Columns.Select(column => column.Name)], [.. rows]));
    }

    private static Task<IndexPublished> PublishedAsync(Call call) =>
        call.Portal.GetAsync<IndexPublished>(PortalClient.Route("indices", ("release", call.Get(Release)), ("asAt", call.Get(AsAt))));

    public static async Task<Chain> CurrentAsync(Call call)
    {
        var board = await call.Portal.DraftsAsync();
        return Chain.Resume(await Archive.FetchAsync(call, board.Cut), board, call.Portal.Blobs);
    }
}
