using Microsoft.Extensions.DependencyInjection;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The API routes for drafts, approvals, releases and the published indices.</summary>
internal static class ReleaseRoutes
{
    public static void MapReleases(this RouteGroupBuilder root)
    {
        var api = root.MapGroup("").WithTags("Releases").RequireAuthorization(Policies.Staff);
        api.MapGet("drafts", (ReadModelQueries readModels, CancellationToken token) =>
                readModels.PendingDraftsAsync(token)
            )
            .WithSummary("List the drafts that await approval");
        api.MapPost("approvals", (NewApproval approval, Caller by, Approvals approvals, CancellationToken token) =>
                approvals.ApproveAsync(by, approval, token).OrThrowAsync()
            )
            .RequireAuthorization(Policies.Approver)
            .WithSummary("Approve a draft, which publishes it");
        api.MapGet(
                "releases",
                async ([AsParameters] Paging page, ReadModelQueries readModels, CancellationToken token) =>
                    page.Of(await readModels.ReleasesAsync(token))
            )
            .WithSummary("List the internal record of each release, including its approver");
        api.MapGet("explanation", ExplainAsync)
            .WithSummary("Explain an index's return for a month, down to the submitted rows");

        root.MapGet(
                "indices",
                async (
                    string? release,
                    DateTimeOffset? asAt,
                    ReadModelQueries readModels,
                    SigningKeys signingKeys,
                    BlobStore blobs,
                    CancellationToken token
                ) =>
                {
                    var choice = new ReleaseChoice(Problems.Parse<ReleaseId>(release), asAt);
                    var chosen = choice.FindIn(await readModels.ReleasesAsync(token))
                        ?? throw ProblemException.NotFound(choice.NotFoundMessage);
                    return PublicRelease.Signed(chosen, await signingKeys.RecordAsync(token), blobs);
                }
            )
            .AllowAnonymous()
            .CacheOutput(PublicCache.Policy)
            .WithTags("Public")
            .WithSummary("Get the nine indices in the latest release, in a named one, or as at a time");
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
            .OrThrowAsync();
}
