using Microsoft.Extensions.DependencyInjection;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal;

internal static class ReleaseRoutes
{
    public static void MapReleases(this RouteGroupBuilder root)
    {
        var api = root.MapGroup("").WithTags("Releases").RequireAuthorization(Policies.Staff);
        api.MapGet("drafts", (ReadModelQueries records, CancellationToken token) => records.BoardAsync(token))
            .WithSummary("The drafts that wait for approval");
        api.MapPost("approvals", (NewApproval approval, Caller by, Approvals approvals, CancellationToken token) =>
                approvals.ApproveAsync(by, approval, token).OrRefusedAsync()
            )
            .RequireAuthorization(Policies.Approver)
            .WithSummary("Approve a draft, which publishes it");
        api.MapGet("releases", async ([AsParameters] Paging page, ReadModelQueries records, CancellationToken token) =>
                page.Of(await records.ReleasesAsync(token))
            )
            .WithSummary("The platform's own record of each release, with its approver");
        api.MapGet("explanation", ExplainAsync).WithSummary("An index's month, down to the rows that were sent");

        root.MapGet(
                "indices",
                async (
                    string? release,
                    DateTimeOffset? asAt,
                    ReadModelQueries records,
                    BlobStore blobs,
                    CancellationToken token
                ) =>
                {
                    var choice = new ReleaseChoice(Problems.Parse<ReleaseId>(release), asAt);
                    var chosen = choice.Among(await records.ReleasesAsync(token))
                        ?? throw ProblemException.NotFound(choice.Absence);
                    return PublicRelease.Of(chosen, blobs);
                }
            )
            .AllowAnonymous()
            .CacheOutput(PublicCache.Policy)
            .WithTags("Public")
            .WithSummary("The nine indices in the latest release, in a named one, or as at a time");
    }

    private static Task<Explanation> ExplainAsync(
        Currency currency,
        RiskCategory category,
        string month,
        string? release,
        DateTimeOffset? asAt,
        bool? draft,
        Caller caller,
        Explanations explanations,
        CancellationToken token
    ) =>
        explanations
            .ExplainAsync(
                caller,
                currency,
                category,
                Problems.Parse<Month>(month)!.Value,
                draft == true ? null : new ReleaseChoice(Problems.Parse<ReleaseId>(release), asAt),
                token
            )
            .OrRefusedAsync(StatusCodes.Status404NotFound);
}
