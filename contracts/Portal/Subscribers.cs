namespace Mpi.Contracts;

/// <summary>One page of the feed of releases.</summary>
/// <param name="Cursor">
/// The sequence number of the last release that the caller has received. Pass it as <c>after</c> in the next request.
/// </param>
/// <param name="More">Whether further releases can be fetched at once.</param>
internal sealed record FeedPage(ImmutableList<IndexPublished> Releases, long Cursor, bool More);

/// <param name="After">
/// Only releases with a higher sequence number are sent. The default is the latest release's.
/// </param>
internal sealed record NewWebhook(Uri Url, int? After = null);

/// <param name="Delivered">The sequence number of the last release that the receiver accepted.</param>
/// <param name="NextAttempt">Null after the receiver has responded with HTTP 410, which stops deliveries.</param>
/// <param name="Secret">Returned only when the webhook is registered.</param>
internal sealed record WebhookDetails(
    string Id,
    Uri Url,
    string RegisteredBy,
    DateTimeOffset RegisteredAt,
    int Delivered,
    int Failures = 0,
    DateTimeOffset? NextAttempt = null,
    string? Trouble = null,
    string? Secret = null
);

/// <summary>
/// The body of a webhook request. A release holds years of figures, so the body only refers to it, as Standard Webhooks
/// advises.
/// </summary>
internal sealed record WebhookEvent(string Type, DateTimeOffset Timestamp, ReleaseNotice Data)
{
    public static WebhookEvent Of(Release release) =>
        new(
            "index.published",
            release.ApprovedAt,
            new ReleaseNotice(
                release.Id,
                release.Sequence,
                release.Hash,
                $"/api/v1/indices?release={release.Id}",
                release.Supersedes
            )
        );
}

/// <param name="Path">The API path from which the figures can be fetched.</param>
internal sealed record ReleaseNotice(
    ReleaseId ReleaseId,
    int Sequence,
    string Hash,
    string Path,
    ReleaseId? Supersedes = null
);

internal sealed record NewSubscriber(string Name);

/// <summary>A subscriber's own login to the broker.</summary>
/// <param name="Login">The user name on the broker.</param>
/// <param name="Queue">The name of its queue. It may have four more, whose names add .1 to .4 to this one.</param>
/// <param name="Waiting">The releases that wait in its queues. Null if the broker did not answer.</param>
/// <param name="Url">The broker's address, with the login and password. Returned only when the subscriber is added.</param>
internal sealed record SubscriberDetails(
    string Name,
    string Login,
    string Queue,
    string AddedBy,
    DateTimeOffset AddedAt,
    long? Waiting = null,
    string? Url = null
);
