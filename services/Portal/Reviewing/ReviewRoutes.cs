using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Portal;

/// <summary>The services and API routes for reviewing drafts, previewing decisions and releases' statements.</summary>
internal static class ReviewRoutes
{
    public static IServiceCollection AddReviews(this IServiceCollection services) =>
        services.AddSingleton<DraftReviews>().AddSingleton<DecisionPreviews>().AddSingleton<StatementReader>();

    public static void MapReviews(this RouteGroupBuilder root)
    {
        var api = root.MapGroup("").WithTags("Releases").RequireAuthorization(Policies.Staff);
        api.MapGet("reviews", (Caller caller, DraftReviews reviews, CancellationToken token) =>
                reviews.ListAsync(caller, token)
            )
            .WithSummary("List the drafts with their status, open checks and open warnings");
        api.MapGet(
                "reviews/{draft}",
                (string draft, int? page, Caller caller, DraftReviews reviews, CancellationToken token) =>
                    reviews.ReviewAsync(caller, draft, page ?? 1, token).OrThrowAsync()
            )
            .WithSummary("Review a draft: its checks, what moved each figure, and each index's members");
        api.MapPost(
                "previews",
                (NewDecision decision, Caller caller, DecisionPreviews previews, CancellationToken token) =>
                    previews.PreviewAsync(caller, decision, token).OrThrowAsync()
            )
            .WithSummary("Calculate what a decision would change, without recording it");

        root.MapGet(
                "statement",
                (string? release, DateTimeOffset? asAt, StatementReader statements, CancellationToken token) =>
                    statements
                        .ReadAsync(new ReleaseChoice(Problems.Parse<ReleaseId>(release), asAt), token)
                        .OrThrowAsync()
            )
            .AllowAnonymous()
            .WithTags("Public")
            .WithSummary("Get the statement of how the latest release, or another, was made");
    }
}
