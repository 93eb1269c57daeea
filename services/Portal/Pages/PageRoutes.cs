using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Razor;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Portal.Pages;

namespace Mpi.Portal;

/// <summary>Registers and maps the portal's Razor pages. The API's routes are mapped separately.</summary>
internal static class PageRoutes
{
    public static IServiceCollection AddPages(this IServiceCollection services)
    {
        // By default MVC looks for pages in the entry assembly, which is the CLI or a test host, so name this one.
        var parts = new ApplicationPartManager
        {
            ApplicationParts = { new CompiledRazorAssemblyPart(typeof(PageRoutes).Assembly) },
        };
        services
            .AddSingleton(parts)
            .AddSingleton<ResultsCache>()
            .AddSingleton<ProcessingWaiter>()
            .Configure<RazorViewEngineOptions>(views => views.PageViewLocationFormats.Add("/Pages/Charts/{0}.cshtml"))
            .Configure<MvcOptions>(mvc => mvc.Filters.Add(new ErrorPage()))
            .AddRazorPages();
        return services;
    }

    public static void MapPages(this WebApplication app)
    {
        // Show the "Not found" page for any unmatched URL outside the API.
        app.Use(
            (http, next) =>
                http.GetEndpoint() is null && !http.Request.IsForApi()
                    ? ErrorPage.WriteAsync(http, StatusCodes.Status404NotFound, "There is no page at this address.")
                    : next(http)
        );
        app.MapAssets();
        app.MapRazorPages();
    }
}
