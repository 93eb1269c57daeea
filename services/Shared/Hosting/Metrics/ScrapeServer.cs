using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace Mpi.Hosting;

/// <summary>Serves <c>/metrics</c> to Prometheus. It has a port of its own, because the portal's is public.</summary>
internal static class ScrapeServer
{
    public const string Setting = "MPI_METRICS_URL";

    public static IDisposable Start(Uri address, MeterProvider metrics)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().UseUrls($"http://{address.Host}:{address.Port}");
        builder.Services.AddSingleton<IHostLifetime, ServiceHost.QuietLifetime>().AddRoutingCore();
        var app = builder.Build();
        app.MapPrometheusScrapingEndpoint("/metrics", metrics, configureBranchedPipeline: null, optionsName: null);
        try
        {
            app.Start();
            return app;
        }
        catch (Exception e) when (e is IOException or System.Net.Sockets.SocketException)
        {
            throw new SettingException($"Set {Setting} to a free address of this machine. {e.Message}");
        }
    }
}
