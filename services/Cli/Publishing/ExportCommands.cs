namespace Mpi.Cli;

internal static class ExportCommands
{
    public static readonly Option<DateTimeOffset?> AsAt =
        Syntax.Option<DateTimeOffset?>("--as-at", "What had been published by this time. Without a zone it is UTC.");

    public static readonly Option<ReleaseId?> Release = Syntax.Option<ReleaseId?>("--release", "One version, such as 2025Q2-v1.");

    public static Command Create() => new("export", "Writes out figures.")
    {
        new Command("indices", "The published monthly returns and levels.") { AsAt, Release, Call.Workbook }
            .Online(async call => call.Show(Sheets.Indices((await PublishedAsync(call)).Indices))),
        new Command("release", "A release's headlines. With --format json, all that subscribers were sent.") { AsAt, Release,
            Call.Workbook }
            .Online(async call =>
            {
                var release = await PublishedAsync(call);
                call.Tell($"{release.ReleaseId}, published {release.PublishedAt:u}");
                return call.Show(Sheets.Headlines(release.Indices), release);
            }),
        new Command("mandates", "Each mandate's category and risk, and recommended moves, as they now stand.") { Call.Workbook }
            .Online(async call => await CurrentAsync(call) is var chain ? call.Show(Sheets.Mandates(chain.Peers, chain.LatestQuarter)) : 0),
        new Command("returns", "Each mandate's monthly returns, as they now stand.") { Call.Workbook }
            .Online(async call => call.Show(Sheets.Returns((await CurrentAsync(call)).Peers))),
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

    private static Task<IndexPublished> PublishedAsync(Call call) =>
        call.Portal.GetAsync<IndexPublished>(PortalClient.Route("indices", ("release", call.Get(Release)), ("asAt", call.Get(AsAt))));

    private static async Task<Chain> CurrentAsync(Call call)
    {
        var board = await call.Portal.DraftsAsync();
        return Chain.Resume(await Archive.FetchAsync(call, board.Cut), board, call.Portal.Blobs);
    }
}
