using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>
/// Starts the host that owns the process's OpenTelemetry providers and, if configured, serves <c>/metrics</c> to
/// Prometheus.
/// </summary>
/// <remarks>
/// It is separate from the services' hosts because a process can run several services, each of which can restart, and
/// because metrics must not be served on the portal's public port.
/// </remarks>
internal static class TelemetryHost
{
    private const string MetricsUrlSetting = "MPI_METRICS_URL";

    public static IHost Start(string serviceName, Settings settings) =>
        settings.Url(MetricsUrlSetting, "http") is { } metricsUrl
            ? StartWithScrapeEndpoint(serviceName, settings, metricsUrl)
            : StartWithoutScrapeEndpoint(serviceName, settings);

    private static WebApplication StartWithScrapeEndpoint(string serviceName, Settings settings, Uri metricsUrl)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        Configure(builder, serviceName, settings, usePrometheus: true);
        builder.WebHost.UseKestrelCore().UseUrls($"http://{metricsUrl.Host}:{metricsUrl.Port}");
        builder.Services.AddRoutingCore();

        var app = builder.Build();
        app.MapPrometheusScrapingEndpoint("/metrics");
        try
        {
            app.Start();
            return app;
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            ((IDisposable)app).Dispose();
            throw new SettingException($"Set {MetricsUrlSetting} to a free address of this machine. {e.Message}");
        }
    }

    private static IHost StartWithoutScrapeEndpoint(string serviceName, Settings settings)
    {
        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
        );
        Configure(builder, serviceName, settings, usePrometheus: false);

        var host = builder.Build();
        host.Start();
        return host;
    }

    private static void Configure(
        IHostApplicationBuilder builder,
        string serviceName,
        Settings settings,
        bool usePrometheus
    )
    {
        // The SDK reads the OTEL_* variables from the host's configuration, which an empty builder leaves blank.
        builder.Configuration.AddEnvironmentVariables();
        builder.Services.AddSingleton<IHostLifetime, NoSignalsLifetime>();
        builder.Services.AddPlatformTelemetry(serviceName, settings, usePrometheus);
    }
}
