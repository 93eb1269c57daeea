using MassTransit;
using Mpi.Hosting;

namespace Mpi.Portal;

internal static class ReleaseRoutes
{
    public static void MapReleases(this RouteGroupBuilder api)
    {
        api.MapGet("drafts", (Records records, CancellationToken token) => records.BoardAsync(token));
        api.MapPost("approvals", ApproveAsync);
        api.MapGet("releases", (Records records, CancellationToken token) => records.ReleasesAsync(token));
        api.MapGet("indices", async (string? release, DateTimeOffset? asAt, Records records, Blobs blobs, CancellationToken token) =>
            Choose(await records.ReleasesAsync(token), release, asAt) is { } chosen
                ? Results.Ok(IndexPublished.Of(chosen, blobs))
                : NoRelease(release, asAt));
        api.MapGet("explanation", ExplainAsync);
    }

    private static async Task<IResult> ApproveAsync(NewApproval approval, Operator by, Records records, IBus bus, CancellationToken token)
    {
        var head = await bus.AskAsync<ReadHead, JournalHead>(Role.Ingestion, new(), token);
        var releases = await records.ReleasesAsync(token);
        return await bus.ForwardAsync<ApproveDraft, Release>(
            Role.Publication, new(approval.Draft, by.Name, head.Value!.Number, releases.Count, approval.AllowMissing), token);
    }

    private static async Task<IResult> ExplainAsync(
        Currency currency, RiskCategory category, string month, string? release, DateTimeOffset? asAt, bool? draft,
        Records records, Blobs blobs, CancellationToken token)
    {
        var (releases, asked) = (await records.ReleasesAsync(token), Problems.Parse<Month>(month)!.Value);
        Basis basis;
        if (draft == true)
        {
            var board = await records.BoardAsync(token);
            var index = board.Drafts.FindIndex(candidate => candidate.Release.Quarter >= asked.Quarter);
            if (index < 0)
                return Problems.NotFound($"No draft reaches {asked}. See `mpi drafts`.");

            // Before the first release no draft builds on another.
            var drafts = releases.Count == 0 ? [board.Drafts[index]] : board.Drafts.Take(index + 1);
            basis = new Basis(board.Drafts[index].Id, board.Cut, board.Drafts[index].Figures,
                [.. releases.Select(earlier => earlier.Admissions), .. drafts.Select(earlier => earlier.Admissions)]);
        }
        else if (Choose(releases, release, asAt) is not { } chosen)
        {
            return NoRelease(release, asAt);
        }
        else if (asked.Quarter > chosen.Id.Quarter)
        {
            return Problems.NotFound($"{chosen.Id} ends before {asked}. Add --draft for a month that is not yet published.");
        }
        else
        {
            basis = new Basis(
                $"{chosen.Id}", chosen.Cut, chosen.Figures, [.. releases.Take(chosen.Sequence).Select(earlier => earlier.Admissions)]);
        }

        var entries = await records.JournalAsync(token, upTo: basis.Cut);
        return entries.Count == basis.Cut && entries.TrueForAll(entry => entry is { Contribution: not null, Verdicts: not null })
            ? Results.Ok(new Explainer(basis, entries, blobs).Explain(currency, category, asked))
            : Problems.Of(
                StatusCodes.Status503ServiceUnavailable, "The portal is still catching up with the journal. Try again in a moment.");
    }

    private static Release? Choose(List<Release> releases, string? id, DateTimeOffset? asAt) =>
        Problems.Parse<ReleaseId>(id) is var wanted
            ? releases.FindLast(release => (wanted is null || release.Id == wanted) && !(release.ApprovedAt > asAt))
            : null;

    private static IResult NoRelease(string? id, DateTimeOffset? asAt) => Problems.NotFound(
        $"{(id is null ? "Nothing" : $"No release {id}")} {(asAt is null ? "has been published" : $"had been published by {asAt:u}")}. "
        + "See `mpi releases` and `mpi drafts`.");
}
