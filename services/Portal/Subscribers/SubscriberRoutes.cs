using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal;

internal static class SubscriberRoutes
{
    private const int LongestFeedPage = 10;

    public static void MapSubscribers(this RouteGroupBuilder root)
    {
        root.MapGet("feed", FeedAsync)
            .AllowAnonymous()
            .WithTags("Public")
            .WithSummary("The releases after a cursor, oldest first");

        var reading = root.MapGroup("webhooks").WithTags("Webhooks").RequireAuthorization(Policies.Staff);
        reading
            .MapGet("", (Caller caller, Webhooks webhooks, CancellationToken token) => webhooks.AllAsync(caller, token))
            .WithSummary("Each webhook, and how far it has got");

        var changing = reading.MapGroup("").RequireAuthorization(Policies.Operator);
        changing
            .MapPost("", (NewWebhook wanted, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RegisterAsync(by, wanted, token).OrRefusedAsync()
            )
            .WithSummary("Register a webhook, and get its secret");
        changing
            .MapPost("{id}/retry", (string id, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RetryAsync(by, id, token)
            )
            .WithSummary("Make a failing or stopped webhook due at once");
        changing
            .MapDelete("{id}", (string id, Caller by, Webhooks webhooks, CancellationToken token) =>
                webhooks.RemoveAsync(by, id, token)
            )
            .WithSummary("Remove a webhook");
    }

    private static async Task<FeedPage> FeedAsync(
        int? after,
        int? limit,
        ReadModelQueries records,
        BlobStore blobs,
        CancellationToken token
    )
    {
        var (start, size) = (after ?? 0, limit ?? LongestFeedPage);
        if (start < 0 || size is < 1 or > LongestFeedPage)
            throw new BadHttpRequestException($"Give \"after\" as 0 or more, and a limit of 1 to {LongestFeedPage}.");

        // Releases can reach the portal out of order. Stopping at a gap keeps the cursor from passing one.
        var later = (await records.ReleasesAsync(token))
            .Where(release => release.Sequence > start)
            .TakeWhile((release, index) => release.Sequence == start + index + 1)
            .ToList();
        ImmutableList<IndexPublished> page = [.. later.Take(size).Select(release => PublicRelease.Of(release, blobs))];
        return new FeedPage(page, start + page.Count, later.Count > size);
    }
}
