namespace Mpi.Contracts;

/// <param name="Cursor">Give it as <c>after</c> next time. It is the sequence of the last release that the caller now has.</param>
/// <param name="More">Whether further releases can be fetched at once.</param>
internal sealed record FeedPage(ImmutableList<IndexPublished> Releases, long Cursor, bool More);

/// <param name="After">The sequence of the last release that is not to be sent. The default is the latest.</param>
internal sealed record NewWebhook(Uri Url, int? After = null);

/// <param name="Delivered">The sequence of the last release that the receiver has taken.</param>
/// <param name="NextAttempt">Null once the receiver has answered 410, asking for no more.</param>
/// <param name="Secret">Given once, when the webhook is registered.</param>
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

/// <summary>A webhook's body. It is thin, as Standard Webhooks advises, since a release holds years of figures.</summary>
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

/// <param name="Path">Where on the portal the figures are.</param>
internal sealed record ReleaseNotice(
    ReleaseId ReleaseId,
    int Sequence,
    string Hash,
    string Path,
    ReleaseId? Supersedes = null
);
