using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>What protects a browser, on every route.</summary>
internal static class BrowserSecurity
{
    private const string ContentSecurityPolicy =
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    public static bool IsForApi(this HttpRequest request) => request.Path.StartsWithSegments("/api");

    public static bool OnlyReads(this HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>Behind a proxy, links, redirects and cookies must be made for the address that people see.</summary>
    public static void UsePublicAddress(this WebApplication app, Settings settings)
    {
        if (settings.Networks("MPI_PROXIES") is [_, ..] proxies)
        {
            var forwarded = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor };
            proxies.ForEach(forwarded.KnownIPNetworks.Add);
            app.UseForwardedHeaders(forwarded);
        }

        if (settings.Url("MPI_PUBLIC_URL", "https", "http") is { } site)
        {
            app.Use(
                (http, next) =>
                {
                    (http.Request.Scheme, http.Request.Host) = (site.Scheme, new HostString(site.Authority));
                    return next(http);
                }
            );
        }
    }

    public static Task AddHeadersAsync(HttpContext http, RequestDelegate next)
    {
        // At the last moment, since an error page clears what was set before.
        http.Response.OnStarting(() =>
        {
            var headers = http.Response.Headers;
            (headers.ContentSecurityPolicy, headers.XContentTypeOptions) = (ContentSecurityPolicy, "nosniff");
            headers["Referrer-Policy"] = "same-origin";
            if (http.Request.IsHttps)
                headers.StrictTransportSecurity = "max-age=31536000";
            if (http.User.Identity is { IsAuthenticated: true })
                headers.TryAdd("Cache-Control", "no-store");
            return Task.CompletedTask;
        });
        return next(http);
    }

    /// <summary>ASP.NET Core checks the token only where a form is bound. This checks it for every form that has not opted out.</summary>
    /// <remarks>The API needs none, because it takes a cookie only for reading.</remarks>
    public static async Task RefuseForgeriesAsync(HttpContext http, RequestDelegate next)
    {
        if (
            http.Request.OnlyReads()
            || http.Request.IsForApi()
            || http.GetEndpoint() is not RouteEndpoint endpoint
            || endpoint.Metadata.GetMetadata<IAntiforgeryMetadata>() is { RequiresValidation: false }
            || (http.Features.Get<IAntiforgeryValidationFeature>()?.IsValid ?? await HasTokenAsync(http))
        )
        {
            await next(http);
            return;
        }

        await Problems.TellAsync(
            http,
            StatusCodes.Status400BadRequest,
            "The form is too large, has expired or came from another site. Reload its page."
        );
    }

    private static async Task<bool> HasTokenAsync(HttpContext http)
    {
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
