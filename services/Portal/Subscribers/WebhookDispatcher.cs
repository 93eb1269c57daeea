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

/// <summary>Sends each webhook the releases that it lacks, in order and at least once.</summary>
/// <remarks>Polly rides out a blip. A longer failure is stored with the time of the next round, so it survives a restart.</remarks>
internal sealed class WebhookDispatcher(
    IDocumentStore store,
    Webhooks webhooks,
    Destinations destinations,
    Settings settings,
    ILogger<WebhookDispatcher> logger
) : PollingWorker(settings.Seconds("MPI_WEBHOOK_SECONDS", 1), logger)
{
    private const int AtOnce = 4;

    /// <summary>The wait after each failed round. The last is repeated for ever, since releases are few and each matters.</summary>
    private static readonly int[] MinutesToWait = [1, 5, 30, 120, 300, 600];

    private static readonly ResiliencePipeline<HttpStatusCode> Round = new ResiliencePipelineBuilder<HttpStatusCode>()
        // Well within the time for which an operator's change waits for the webhook.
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
        IEnumerable<Webhook> behind;
        await using (var session = store.QuerySession())
        {
            var latest = await session
                .Query<ReleaseRow>()
                .OrderByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefaultAsync(cancellationToken);
            behind = await session
                .Query<Webhook>()
                .Where(webhook => webhook.Details.Delivered < latest)
                .ToListAsync(cancellationToken);
        }

        await Parallel.ForEachAsync(
            behind.Where(IsDue),
            new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = cancellationToken },
            async (webhook, token) => await DeliverNextAsync(webhook.Id, token)
        );
    }

    private bool IsDue(Webhook webhook) => webhook.Details.NextAttempt <= settings.Clock.GetUtcNow();

    private async Task DeliverNextAsync(string id, CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        if (
            await Webhooks.HoldAsync(session, id, wait: false, cancellationToken) is not { } webhook
            || !IsDue(webhook)
            || await session.LoadAsync<ReleaseRow>(webhook.Details.Delivered + 1L, cancellationToken) is not { } next
        )
        {
            return;
        }

        session.Store(webhook with { Details = await AttemptAsync(webhook, next.Release, cancellationToken) });

        // Even while stopping: the receiver has it now.
        await session.SaveChangesAsync(CancellationToken.None);
    }

    private async Task<WebhookDetails> AttemptAsync(
        Webhook webhook,
        Release release,
        CancellationToken cancellationToken
    )
    {
        var known = webhook.Details;
        try
        {
            return (int)await Round.ExecuteAsync(token => PostAsync(webhook, release, token), cancellationToken) switch
            {
                >= 200 and < 300 => known with { Delivered = release.Sequence, Failures = 0, Trouble = null },
                StatusCodes.Status410Gone => Failed("It answered 410, so nothing more is sent.") with
                {
                    NextAttempt = null,
                },
                >= 300 and < 400 and var status => Failed(
                    $"It answered {status}. Redirects are not followed: register the new address."
                ),
                var status => Failed($"It answered {status}."),
            };
        }
        catch (Exception e) when (e is HttpRequestException or TimeoutRejectedException)
        {
            return Failed(e.Message);
        }
        catch (CryptographicException e) when (e.InnerException is null)
        {
            // With an inner exception the keys could not be read, which is no failure of the receiver's.
            return Failed(
                "Its secret was kept under another MPI_SECRET_KEY. Restore that, or register the webhook again."
            );
        }

        WebhookDetails Failed(string trouble) =>
            known with
            {
                Failures = known.Failures + 1,
                Trouble = Names.Printable(trouble),
                NextAttempt = settings
                    .Clock.GetUtcNow()
                    .AddMinutes(MinutesToWait[Math.Min(known.Failures, MinutesToWait.Length - 1)]),
            };
    }

    private async ValueTask<HttpStatusCode> PostAsync(
        Webhook webhook,
        Release release,
        CancellationToken cancellationToken
    )
    {
        var (id, now) = ($"msg_{release.Hash[..32]}", settings.Clock.GetUtcNow().ToUnixTimeSeconds());
        var body = Json.Write(WebhookEvent.Of(release));
        using var request = new HttpRequestMessage(HttpMethod.Post, webhook.Details.Url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{now}" },
                { "webhook-signature", WebhookSignature.Of(webhooks.SecretOf(webhook), id, now, body) },
            },
        };
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken);
        return response.StatusCode;
    }
}
