using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using Mpi.Portal;
using Mpi.Replay;
using Mpi.Storage;
using Polly;
using Polly.Retry;

namespace Mpi.Cli;

/// <summary>
/// A client for the portal's HTTP API. It turns failures into a <see cref="RefusedException"/> whose message tells the
/// user what to do.
/// </summary>
internal sealed class PortalClient : IDisposable
{
    public static readonly Option<string?> UrlOption = CommandSyntax.Option<string?>(
        "--url",
        "The portal's address. The default is MPI_URL, or else the local installation."
    );

    public static readonly Option<string?> TokenOption = CommandSyntax.Option<string?>(
        "--token",
        "Your access token. The default is MPI_TOKEN, or else the local installation's token."
    );

    // Only GET requests are retried. A write whose response was lost may already have been recorded.
    private static readonly ResiliencePipeline<HttpResponseMessage> RetryPipeline =
        new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(
                new RetryStrategyOptions<HttpResponseMessage>
                {
                    ShouldHandle = new PredicateBuilder<HttpResponseMessage>()
                        .Handle<HttpRequestException>(e => e.HttpRequestError != HttpRequestError.ConnectionError)
                        .HandleResult(response => response.StatusCode == HttpStatusCode.ServiceUnavailable),
                    Delay = TimeSpan.FromMilliseconds(250),
                    BackoffType = DelayBackoffType.Exponential,
                }
            )
            .Build();

    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan OrdinaryTimeout = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongTimeout = TimeSpan.FromMinutes(30);

    private readonly HttpClient http;

    public PortalClient(Uri url, string token, CancellationToken cancellationToken)
    {
        (Url, CancellationToken) = (url, cancellationToken);
        Blobs = new PortalBlobStore(this);
        http = new HttpClient(new SocketsHttpHandler { UseProxy = !url.IsLoopback, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri($"{url.AbsoluteUri.TrimEnd('/')}/api/v1/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        if (!token.All(character => character is > ' ' and <= '~'))
            throw new UsageException("A token cannot contain spaces or accented characters. Copy it again.");

        http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
    }

    public Uri Url { get; }

    public CancellationToken CancellationToken { get; }

    public BlobStore Blobs { get; }

    /// <summary>The local installation that the command should use.</summary>
    /// <returns>Null if the user gave a portal's address instead.</returns>
    public static Installation? LocalInstallation(CommandContext context) =>
        ConfiguredUrl(context) is null ? Installation.For(context) : null;

    /// <summary>Creates a client for the portal that the options and environment variables select.</summary>
    public static PortalClient For(CommandContext context)
    {
        var token = context.Get(TokenOption) ?? Environment.GetEnvironmentVariable("MPI_TOKEN");
        if (LocalInstallation(context) is { } local)
        {
            if (!local.IsRunning)
                throw new RefusedException(
                    $"The platform in {local.Folder} is not running. Start it with `mpi up`, or give --data or --url."
                );

            return new PortalClient(local.PortalUrl, token ?? local.Token, context.CancellationToken);
        }

        if (
            !Uri.TryCreate(ConfiguredUrl(context), UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https")
        )
            throw new UsageException("Give the portal's address as http://HOST:PORT or https://HOST.");
        if (token is null)
            throw new UsageException("Give your token with --token or MPI_TOKEN.");

        return new PortalClient(url, token, context.CancellationToken);
    }

    /// <summary>Appends a query string to a path, leaving out parameters whose value is null.</summary>
    public static string Route(string path, params (string Name, object? Value)[] parameters)
    {
        var pairs =
            from parameter in parameters
            where parameter.Value is not null
            let text = parameter.Value as string ?? CommandSyntax.FormatValue(parameter.Value!)
            select $"{parameter.Name}={Uri.EscapeDataString(text)}";
        return $"{path}?{string.Join('&', pairs)}";
    }

    /// <summary>Gets a resource. If it is a paged list, follows the links and returns every page's items.</summary>
    public async Task<T> GetAsync<T>(string route)
    {
        var page = await SendAsync(HttpMethod.Get, route);
        if (page.NextQuery is null)
            return Deserialize<T>(page.Body);

        var items = Deserialize<List<JsonElement>>(page.Body);
        while (page.NextQuery is { } query)
        {
            page = await SendAsync(HttpMethod.Get, $"{route.Split('?')[0]}?{query}");
            items.AddRange(Deserialize<List<JsonElement>>(page.Body));
        }
        return Deserialize<T>(Json.Write(items));
    }

    /// <summary>Posts a byte array as it is, and any other body as JSON.</summary>
    public async Task<T> PostAsync<T>(string route, object? body = null)
    {
        HttpContent content = body is byte[] bytes
            ? new ByteArrayContent(bytes)
            : JsonContent.Create(body, options: Json.Options);
        var reply = await SendAsync(HttpMethod.Post, route, content);
        return Deserialize<T>(reply.Body);
    }

    public async Task<T> PatchAsync<T>(string route, object body)
    {
        var reply = await SendAsync(HttpMethod.Patch, route, JsonContent.Create(body, options: Json.Options));
        return Deserialize<T>(reply.Body);
    }

    public async Task<byte[]> DownloadAsync(string route) => (await SendAsync(HttpMethod.Get, route)).Body;

    public Task DeleteAsync(string route) => SendAsync(HttpMethod.Delete, route);

    public Task<PlatformStatus> StatusAsync() => GetAsync<PlatformStatus>("status");

    /// <returns>Null, after a short delay, if the portal or its database cannot be reached, as when starting.</returns>
    public async Task<PlatformStatus?> TryGetStatusAsync()
    {
        try
        {
            return await StatusAsync();
        }
        catch (RefusedException e) when (IsOutage(e))
        {
            await Task.Delay(200, CancellationToken);
            return null;
        }
    }

    /// <summary>Whether a request failed because the portal or its database is down, and was not refused.</summary>
    public static bool IsOutage(RefusedException exception) =>
        IsConnectionFailure(exception) || exception.Message == Problems.DatabaseIsDown;

    /// <summary>
    /// Whether the token belongs to the platform's staff. Returns true if the portal cannot be reached, so that the
    /// caller's next request reports the failure.
    /// </summary>
    public async Task<bool> IsStaffAsync()
    {
        try
        {
            return (await GetAsync<Caller>("me")).IsStaff;
        }
        catch (RefusedException e) when (IsConnectionFailure(e))
        {
            return true;
        }
    }

    public Task<PendingDrafts> DraftsAsync() => GetAsync<PendingDrafts>("drafts");

    public Task<ImmutableList<Release>> ReleasesAsync() => GetAsync<ImmutableList<Release>>("releases");

    public Task<ImmutableList<EntryRecord>> JournalAsync(long after = 0, long? upTo = null) =>
        GetAsync<ImmutableList<EntryRecord>>(Route("journal", ("after", after), ("upTo", upTo)));

    public void Dispose() => http.Dispose();

    /// <summary>Only a failure to reach the portal has an inner exception. A refusal by the portal has none.</summary>
    private static bool IsConnectionFailure(RefusedException exception) => exception.InnerException is not null;

    /// <summary>The address in <c>--url</c>, or else in MPI_URL, which an explicit <c>--data</c> overrides.</summary>
    private static string? ConfiguredUrl(CommandContext context) =>
        context.Get(UrlOption)
        ?? (context.Get(Installation.DataOption) is null ? Environment.GetEnvironmentVariable("MPI_URL") : null);

    /// <summary>Routes that carry a file, or that read all of history, get much longer than the others.</summary>
    private static TimeSpan TimeoutFor(string route) =>
        route.Split('/', '?')[0] switch
        {
            "status" => StatusTimeout,
            "submissions" or "documents" or "references" or "blobs" or "reports" or "services" or "damaged-blobs" =>
                LongTimeout,
            _ => OrdinaryTimeout,
        };

    private static string? ProblemDetail(byte[] problem)
    {
        try
        {
            return Json.Read<Problem>(problem).Detail;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The query string of the next page, from the response's Link header, or null on the last page.</summary>
    private static string? NextQueryOf(HttpResponseMessage response) =>
        response.Headers.TryGetValues("Link", out var links)
        && links.First().Split('?', '>') is [_, var query, "; rel=\"next\""]
            ? query
            : null;

    private T Deserialize<T>(byte[] json)
    {
        try
        {
            return Json.Read<T>(json);
        }
        catch (JsonException e)
        {
            throw new RefusedException(
                $"The answer from {Url} cannot be read. Is it the portal, and of this version? {e.Message}"
            );
        }
    }

    private async Task<Reply> SendAsync(HttpMethod method, string route, HttpContent? content = null)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(CancellationToken);
        timeout.CancelAfter(TimeoutFor(route));
        try
        {
            // The status reports an outage, so it is not tried again.
            var retries =
                method == HttpMethod.Get && route != "status"
                    ? RetryPipeline
                    : ResiliencePipeline<HttpResponseMessage>.Empty;
            using var response = await retries.ExecuteAsync(
                async token => await http.SendAsync(new HttpRequestMessage(method, route) { Content = content }, token),
                timeout.Token
            );
            var body = await response.Content.ReadAsByteArrayAsync(timeout.Token);
            if (response.IsSuccessStatusCode)
                return new Reply(body, NextQueryOf(response));
            if (response.StatusCode == HttpStatusCode.Gone && route.Split('/') is ["blobs", var hash])
                throw new DamagedBlobException(hash, "is missing or has been altered");

            throw new RefusedException(
                ProblemDetail(body)
                    ?? $"{Url} answered {(int)response.StatusCode} {response.ReasonPhrase}. See its log."
            );
        }
        catch (OperationCanceledException e) when (!CancellationToken.IsCancellationRequested)
        {
            throw new RefusedException(
                $"The portal at {Url} does not answer within {TimeoutFor(route).TotalSeconds:N0} s. Check it, and PostgreSQL.",
                e
            );
        }
        catch (HttpRequestException e)
        {
            throw new RefusedException($"The portal at {Url} does not answer: {e.Message}", e);
        }
    }

    private sealed record Reply(byte[] Body, string? NextQuery);

    private sealed record Problem(string? Detail = null);

    /// <summary>
    /// Reads the platform's blobs, and checks each hash again so that an audit does not have to trust the portal.
    /// </summary>
    private sealed class PortalBlobStore(PortalClient portal) : BlobStore
    {
        public override Stream Open(string hash) => new MemoryStream(Get(hash), writable: false);

        public override byte[] Get(string hash)
        {
            var content = portal.DownloadAsync($"blobs/{Uri.EscapeDataString(hash)}").GetAwaiter().GetResult();
            return HashOf(content) == hash ? content : throw new DamagedBlobException(hash, "has been altered");
        }

        public override string Put(byte[] content) =>
            throw new NotSupportedException("The platform's blobs are read-only in the CLI.");
    }
}
