using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>The API routes for subscribers: the public feed of releases, webhooks and broker logins.</summary>
internal static class SubscriberRoutes
{
    private const int MaxFeedPageSize = 10;

    public static void MapSubscribers(this RouteGroupBuilder root)
    {
        root.MapGet("feed", FeedAsync)
            .AllowAnonymous()
            .WithTags("Public")
            .WithSummary("List the releases after a cursor, oldest first");

        var staffRoutes = root.MapGroup("webhooks").WithTags("Webhooks").RequireAuthorization(Policies.Staff);
        staffRoutes
            .MapGet("", (Caller caller, Webhooks webhooks, CancellationToken token) => webhooks.AllAsync(caller, token))
            .WithSummary("List the webhooks and their delivery progress");

        var operatorRoutes = staffRoutes.MapGroup("").RequireAuthorization(Policies.Operator);
        operatorRoutes
            .MapPost("", (NewWebhook wanted, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RegisterAsync(by, wanted, token).OrThrowAsync()
            )
            .WithSummary("Register a webhook, and get its secret");
        operatorRoutes
            .MapPost("{id}/retry", (string id, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RetryAsync(by, id, token)
            )
            .WithSummary("Retry a failing or stopped webhook immediately");
        operatorRoutes
            .MapDelete("{id}", (string id, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RemoveAsync(by, id, token)
            )
            .WithSummary("Remove a webhook");

        MapLogins(root.MapGroup("subscribers").WithTags("Subscribers").RequireAuthorization(Policies.Staff));
    }

    private static void MapLogins(RouteGroupBuilder staffRoutes)
    {
        staffRoutes
            .MapGet(
                "",
                async ([AsParameters] Paging page, Caller caller, SubscriberLogins logins, CancellationToken token) =>
                    page.Of(await logins.ListAsync(caller, token))
            )
            .WithSummary("List the subscribers that have their own login to the broker");

        var operatorRoutes = staffRoutes.MapGroup("").RequireAuthorization(Policies.Operator);
        operatorRoutes
            .MapPost("", (NewSubscriber subscriber, Caller by, SubscriberLogins logins, CancellationToken token) =>
                logins.AddAsync(by, subscriber.Name, token).OrThrowAsync()
            )
            .WithSummary("Create a subscriber's login, and get its password");
        operatorRoutes
            .MapDelete("{name}", (string name, Caller by, SubscriberLogins logins, CancellationToken token) =>
                logins.RemoveAsync(by, name, token).OrThrowAsync()
            )
            .WithSummary("Remove a subscriber's login and its queues");
    }

    private static async Task<FeedPage> FeedAsync(
        int? after,
        int? limit,
        ReadModelQueries readModels,
        SigningKeys signingKeys,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var start = after ?? 0;
        var size = limit ?? MaxFeedPageSize;
        if (start < 0 || size is < 1 or > MaxFeedPageSize)
            throw new BadHttpRequestException($"Give \"after\" as 0 or more, and a limit of 1 to {MaxFeedPageSize}.");

        // Releases can reach the portal out of order. Stop at the first gap, so that the cursor never skips a release.
        var later = (await readModels.ReleasesAsync(token))
            .Where(release => release.Sequence > start)
            .TakeWhile((release, index) => release.Sequence == start + index + 1)
            .ToList();
        var signing = await signingKeys.RecordAsync(token);
        ImmutableList<IndexPublished> page =
        [
            .. later.Take(size).Select(release => PublicRelease.Signed(release, signing, blobs)),
        ];
        return new FeedPage(page, start + page.Count, later.Count > size);
    }
}
