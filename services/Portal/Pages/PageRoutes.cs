using Microsoft.Extensions.DependencyInjection;

namespace Mpi.Portal;

/// <summary>The pages that people read, as against the API that programs call.</summary>
internal static class PageRoutes
{
    public static IServiceCollection AddPages(this IServiceCollection services) => services;

    public static void MapPages(this WebApplication app) => app.MapGroup("");
}
