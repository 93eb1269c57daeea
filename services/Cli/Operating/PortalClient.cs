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

/// <summary>The portal's API. Whatever goes wrong comes out as a <see cref="RefusedException"/> that a person can act on.</summary>
internal sealed class PortalClient : IDisposable
{
    public static readonly Option<string?> UrlOption = CommandSyntax.Option<string?>(
        "--url",
        "The portal's address, or MPI_URL. The default is the local installation."
    );

    public static readonly Option<string?> TokenOption = CommandSyntax.Option<string?>(
        "--token",
        "Your token, or MPI_TOKEN. The default is the local installation's own."
    );

    // Only reads are repeated: a decision whose answer was lost may have been recorded.
    private static readonly ResiliencePipeline<HttpResponseMessage> Repeat =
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

    private readonly HttpClient http;

    public PortalClient(Uri url, string token, CancellationToken cancellationToken)
    {
        (Url, Cancellation) = (url, cancellationToken);
        Blobs = new PortalBlobs(this);
        http = new HttpClient(new SocketsHttpHandler { UseProxy = !url.IsLoopback, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri($"{url.AbsoluteUri.TrimEnd('/')}/api/v1/"),
            Timeout = TimeSpan.FromMinutes(30),
        };
        http.DefaultRequestHeaders.Authorization = token.All(character => character is > ' ' and <= '~')
            ? new AuthenticationHeaderValue("Bearer", token)
            : throw new UsageException("A token holds no spaces or accents. Copy it again.");
    }

    public Uri Url { get; }

    public CancellationToken Cancellation { get; }

    public BlobStore Blobs { get; }

    /// <returns>Null if the call names a portal by its address.</returns>
    public static Installation? LocalTo(CommandContext call) => AddressIn(call) is null ? Installation.For(call) : null;

    public static PortalClient For(CommandContext call)
    {
        var token = call.Get(TokenOption) ?? Environment.GetEnvironmentVariable("MPI_TOKEN");
        if (LocalTo(call) is { } local)
        {
            return local.IsRunning
                ? new PortalClient(local.PortalUrl, token ?? local.Token, call.Cancellation)
                : throw new RefusedException(
                    $"The platform in {local.Folder} is not running. Start it with `mpi up`, or give --data or --url."
                );
        }

        return Uri.TryCreate(AddressIn(call), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? new PortalClient(
                url,
                token ?? throw new UsageException("Give your token with --token or MPI_TOKEN."),
                call.Cancellation
            )
            : throw new UsageException("Give the portal's address as http://HOST:PORT or https://HOST.");
    }

    /// <summary>A route with those of its parameters that have a value.</summary>
    public static string Route(string path, params (string Name, object? Value)[] parameters) =>
        $"{path}?"
        + string.Join(
            '&',
            from parameter in parameters
            where parameter.Value is not null
            select $"{parameter.Name}={Uri.EscapeDataString(parameter.Value as string ?? CommandSyntax.Word(parameter.Value!))}"
        );

    /// <summary>A list comes whole, however many pages it has.</summary>
    public async Task<T> GetAsync<T>(string route)
    {
        var page = await SendAsync(HttpMethod.Get, route);
        if (page.NextQuery is null)
            return Read<T>(page.Body);

        var items = Read<List<JsonElement>>(page.Body);
        while (page.NextQuery is { } query)
        {
            page = await SendAsync(HttpMethod.Get, $"{route.Split('?')[0]}?{query}");
            items.AddRange(Read<List<JsonElement>>(page.Body));
        }
        return Read<T>(Json.Write(items));
    }

    public async Task<T> PostAsync<T>(string route, object? body = null) =>
        Read<T>(
            (
                await SendAsync(
                    HttpMethod.Post,
                    route,
                    body is byte[] bytes ? new ByteArrayContent(bytes) : JsonContent.Create(body, options: Json.Options)
                )
            ).Body
        );

    public async Task<T> PatchAsync<T>(string route, object body) =>
        Read<T>((await SendAsync(HttpMethod.Patch, route, JsonContent.Create(body, options: Json.Options))).Body);

    public async Task<byte[]> DownloadAsync(string route) => (await SendAsync(HttpMethod.Get, route)).Body;

    public Task DeleteAsync(string route) => SendAsync(HttpMethod.Delete, route);

    public Task<PlatformStatus> StatusAsync() => GetAsync<PlatformStatus>("status");

    /// <returns>Null while the portal is starting.</returns>
    public async Task<PlatformStatus?> StatusIfAnyAsync()
    {
        try
        {
            return await StatusAsync();
        }
        catch (RefusedException e) when (e.InnerException is not null)
        {
            await Task.Delay(200, Cancellation);
            return null;
        }
    }

    /// <remarks>True if the portal does not answer, so that the caller goes on to find that out.</remarks>
    public async Task<bool> IsStaffAsync()
    {
        try
        {
            return (await GetAsync<Caller>("me")).IsStaff;
        }
        catch (RefusedException e) when (e.InnerException is not null)
        {
            return true;
        }
    }

    public Task<PendingDrafts> DraftsAsync() => GetAsync<PendingDrafts>("drafts");

    public Task<ImmutableList<Release>> ReleasesAsync() => GetAsync<ImmutableList<Release>>("releases");

    public Task<ImmutableList<EntryRecord>> JournalAsync(long after = 0, long? upTo = null) =>
        GetAsync<ImmutableList<EntryRecord>>(Route("journal", ("after", after), ("upTo", upTo)));

    public void Dispose() => http.Dispose();

    private static string? AddressIn(CommandContext call) =>
        call.Get(UrlOption)
        ?? (call.Get(Installation.Data) is null ? Environment.GetEnvironmentVariable("MPI_URL") : null);

    private static string? Detail(byte[] problem)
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

    private static string? NextQueryOf(HttpResponseMessage response) =>
        response.Headers.TryGetValues("Link", out var links)
        && links.First().Split('?', '>') is [_, var query, "; rel=\"next\""]
            ? query
            : null;

    private T Read<T>(byte[] json)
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
        try
        {
            using var response = await (
                method == HttpMethod.Get ? Repeat : ResiliencePipeline<HttpResponseMessage>.Empty
            ).ExecuteAsync(
                async token => await http.SendAsync(new HttpRequestMessage(method, route) { Content = content }, token),
                Cancellation
            );
            var body = await response.Content.ReadAsByteArrayAsync(Cancellation);
            return response.IsSuccessStatusCode ? new Reply(body, NextQueryOf(response))
                : response.StatusCode == HttpStatusCode.Gone && route.Split('/') is ["blobs", var hash]
                    ? throw new DamagedBlobException(hash, "is missing or has been altered")
                : throw new RefusedException(
                    Detail(body) ?? $"{Url} answered {(int)response.StatusCode} {response.ReasonPhrase}. See its log."
                );
        }
        catch (Exception e)
            when (e is HttpRequestException or TaskCanceledException { InnerException: TimeoutException })
        {
            throw new RefusedException($"The portal at {Url} does not answer: {e.Message}", e);
        }
    }

    private sealed record Reply(byte[] Body, string? NextQuery);

    private sealed record Problem(string? Detail = null);

    /// <summary>The platform's stored content, checked again here so that an audit need not trust the portal.</summary>
    private sealed class PortalBlobs(PortalClient portal) : BlobStore
    {
        public override Stream Open(string hash) => new MemoryStream(Get(hash), writable: false);

        public override byte[] Get(string hash) =>
            portal.SendAsync(HttpMethod.Get, $"blobs/{Uri.EscapeDataString(hash)}").GetAwaiter().GetResult().Body
                is var content
            && HashOf(content) == hash
                ? content
                : throw new DamagedBlobException(hash, "has been altered");

        public override string Put(byte[] content) =>
            throw new NotSupportedException("The platform's blobs are only read from here.");
    }
}
