using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Middleware that protects browsers on every route: proxy handling, security headers and anti-forgery checks.
/// </summary>
internal static class BrowserSecurity
{
    private const string ContentSecurityPolicy =
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    public static bool IsForApi(this HttpRequest request) => request.Path.StartsWithSegments("/api");

    public static bool IsReadOnly(this HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>
    /// Applies the client address forwarded by a trusted proxy, and the configured public URL. Behind a proxy, links,
    /// redirects and cookies must use the address that users see.
    /// </summary>
    public static void UsePublicAddress(this WebApplication app, Settings settings)
    {
        var proxies = settings.Networks("MPI_PROXIES");
        if (proxies.Count > 0)
        {
            // With no limit, the header is read from its end up to the first address that is not a trusted proxy.
            var forwarded = new ForwardedHeadersOptions
            {
                ForwardedHeaders = ForwardedHeaders.XForwardedFor,
                ForwardLimit = null,
            };
            proxies.ForEach(forwarded.KnownIPNetworks.Add);
            app.UseForwardedHeaders(forwarded);
        }

        if (settings.Url("MPI_PUBLIC_URL", "https", "http") is { } publicUrl)
        {
            app.Use(
                (http, next) =>
                {
                    http.Request.Scheme = publicUrl.Scheme;
                    http.Request.Host = new HostString(publicUrl.Authority);
                    return next(http);
                }
            );
        }
    }

    public static Task AddHeadersAsync(HttpContext http, RequestDelegate next)
    {
        // Set the headers just before the response starts, because an error page clears any set earlier.
        http.Response.OnStarting(() =>
        {
            var headers = http.Response.Headers;
            headers.ContentSecurityPolicy = ContentSecurityPolicy;
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "same-origin";
            if (http.Request.IsHttps)
                headers.StrictTransportSecurity = "max-age=31536000";
            if (http.User.Identity is { IsAuthenticated: true })
                headers.TryAdd("Cache-Control", "no-store");
            return Task.CompletedTask;
        });
        return next(http);
    }

    /// <summary>
    /// Requires a valid anti-forgery token on every form that has not opted out. ASP.NET Core itself checks the token
    /// only where a form is bound.
    /// </summary>
    /// <remarks>The API needs no token, because it accepts a cookie only for reading.</remarks>
    public static async Task RequireAntiforgeryTokenAsync(HttpContext http, RequestDelegate next)
    {
        if (!NeedsAntiforgeryToken(http) || await HasValidTokenAsync(http))
        {
            await next(http);
            return;
        }

        await Problems.WriteAsync(
            http,
            StatusCodes.Status400BadRequest,
            "The form is too large, has expired or came from another site. Reload its page."
        );
    }

    private static bool NeedsAntiforgeryToken(HttpContext http) =>
        !http.Request.IsReadOnly()
        && !http.Request.IsForApi()
        && http.GetEndpoint() is RouteEndpoint endpoint
        && endpoint.Metadata.GetMetadata<IAntiforgeryMetadata>() is not { RequiresValidation: false };

    private static async Task<bool> HasValidTokenAsync(HttpContext http)
    {
        if (http.Features.Get<IAntiforgeryValidationFeature>() is { } alreadyChecked)
            return alreadyChecked.IsValid;

        try
        {
            return await http.RequestServices.GetRequiredService<IAntiforgery>().IsRequestValidAsync(http);
        }
        catch (AntiforgeryValidationException)
        {
            return false;
        }
    }
}
