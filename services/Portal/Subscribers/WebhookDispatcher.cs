using System.Net;
using System.Security.Cryptography;
using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Mpi.Storage;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Mpi.Portal;

/// <summary>Delivers each release to every webhook, in order and at least once.</summary>
/// <remarks>
/// Polly retries brief failures within one delivery attempt. If the attempt still fails, the time of the next one is
/// stored, so that the retry schedule survives a restart.
/// </remarks>
internal sealed class WebhookDispatcher(
    IDocumentStore store,
    Webhooks webhooks,
    Destinations destinations,
    Settings settings,
    ILogger<WebhookDispatcher> logger
) : PollingWorker(settings.Seconds("MPI_WEBHOOK_SECONDS", 1), logger)
{
    private const int MaxParallelDeliveries = 4;

    /// <summary>
    /// The delay after each consecutive failed attempt. The last delay repeats indefinitely, because releases are rare
    /// and none may be dropped.
    /// </summary>
    private static readonly int[] RetryDelayMinutes = [1, 5, 30, 120, 300, 600];

    private static readonly ResiliencePipeline<HttpStatusCode> DeliveryPipeline =
        new ResiliencePipelineBuilder<HttpStatusCode>()
            // An attempt locks the webhook's row, so it must end well before an operator's change stops waiting for it.
            .AddTimeout(TimeSpan.FromSeconds(20))
            .AddRetry(
                new RetryStrategyOptions<HttpStatusCode>
                {
                    ShouldHandle = new PredicateBuilder<HttpStatusCode>()
                        .Handle<HttpRequestException>()
                        .HandleResult(status => (int)status >= 500),
                    MaxRetryAttempts = 2,
                    Delay = TimeSpan.FromMilliseconds(250),
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                }
            )
            .Build();

    private readonly HttpClient http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            ConnectCallback = destinations.ConnectAsync,
        }
    );

    public override void Dispose()
    {
        http.Dispose();
        base.Dispose();
    }

    protected override async Task PollAsync(CancellationToken cancellationToken)
    {
        IEnumerable<Webhook> pending;
        await using (var session = store.QuerySession())
        {
            var latestSequence = await session
                .Query<ReleaseRow>()
                .OrderByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefaultAsync(cancellationToken);
            pending = await session
                .Query<Webhook>()
                .Where(webhook => webhook.Details.Delivered < latestSequence)
                .ToListAsync(cancellationToken);
        }

        await Parallel.ForEachAsync(
            pending.Where(IsDue),
            new ParallelOptions
            {
                MaxDegreeOfParallelism = MaxParallelDeliveries,
                CancellationToken = cancellationToken,
            },
            async (webhook, token) => await DeliverNextAsync(webhook.Id, token)
        );
    }

    private bool IsDue(Webhook webhook) => webhook.Details.NextAttempt <= settings.Clock.GetUtcNow();

    private async Task DeliverNextAsync(string id, CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var webhook = await Webhooks.LockAsync(session, id, wait: false, cancellationToken);
        if (webhook is null || !IsDue(webhook))
            return;

        var next = await session.LoadAsync<ReleaseRow>(webhook.Details.Delivered + 1L, cancellationToken);
        if (next is null)
            return;

        session.Store(webhook with { Details = await AttemptAsync(webhook, next.Release, cancellationToken) });

        // Save even during shutdown, because the receiver may already have the release.
        await session.SaveChangesAsync(CancellationToken.None);
    }

    private async Task<WebhookDetails> AttemptAsync(
        Webhook webhook,
        Release release,
        CancellationToken cancellationToken
    )
    {
        var details = webhook.Details;
        try
        {
            var status = (int)
                await DeliveryPipeline.ExecuteAsync(token => PostAsync(webhook, release, token), cancellationToken);
            return status switch
            {
                >= 200 and < 300 => details with { Delivered = release.Sequence, Failures = 0, Trouble = null },
                StatusCodes.Status410Gone => Failed("It answered 410, so nothing more is sent.") with
                {
                    NextAttempt = null,
                },
                >= 300 and < 400 => Failed(
                    $"It answered {status}. Redirects are not followed: register the new address."
                ),
                _ => Failed($"It answered {status}."),
            };
        }
        catch (Exception e) when (e is HttpRequestException or TimeoutRejectedException)
        {
            return Failed(e.Message);
        }
        catch (CryptographicException e) when (e.InnerException is null)
        {
            // An inner exception means that the key ring could not be read. That is not counted against the webhook.
            return Failed(
                "Its secret was encrypted with another MPI_SECRET_KEY. Restore that key, or register the webhook again."
            );
        }

        WebhookDetails Failed(string error) =>
            details with
            {
                Failures = details.Failures + 1,
                Trouble = Names.Printable(error),
                NextAttempt = settings
                    .Clock.GetUtcNow()
                    .AddMinutes(RetryDelayMinutes[Math.Min(details.Failures, RetryDelayMinutes.Length - 1)]),
            };
    }

    private async ValueTask<HttpStatusCode> PostAsync(
        Webhook webhook,
        Release release,
        CancellationToken cancellationToken
    )
    {
        var id = $"msg_{release.Hash[..32]}";
        var timestamp = settings.Clock.GetUtcNow().ToUnixTimeSeconds();
        var body = Json.Write(WebhookEvent.Of(release));
        using var request = new HttpRequestMessage(HttpMethod.Post, webhook.Details.Url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{timestamp}" },
                { "webhook-signature", WebhookSignature.Sign(webhooks.SecretOf(webhook), id, timestamp, body) },
            },
        };
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken);
        return response.StatusCode;
    }
}
