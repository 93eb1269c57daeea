using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Razor;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Portal.Pages;

namespace Mpi.Portal;

/// <summary>The pages that people read, as against the API that programs call.</summary>
internal static class PageRoutes
{
    public static IServiceCollection AddPages(this IServiceCollection services)
    {
        // Named here, since the default is to search the entry assembly, which is the command line or a test host.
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
        app.Use(
            (http, next) =>
                http.GetEndpoint() is null && !http.Request.IsForApi()
                    ? ErrorPage.TellAsync(http, StatusCodes.Status404NotFound, "There is no page at this address.")
                    : next(http)
        );
        app.MapAssets();
        app.MapRazorPages();
    }
}
