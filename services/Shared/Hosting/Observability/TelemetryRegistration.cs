using Microsoft.Extensions.DependencyInjection;
using Mpi.Storage;
using Npgsql;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Mpi.Hosting;

/// <summary>Configures OpenTelemetry: what is collected, how it is sampled and where it is exported.</summary>
/// <remarks>Nothing is exported unless an OTLP endpoint or an address for Prometheus is configured.</remarks>
internal static class TelemetryRegistration
{
    private const string MassTransit = "MassTransit";

    // The SDK's default histogram buckets suit milliseconds, and decisions are timed in seconds.
    private static readonly double[] BucketsInSeconds = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

    public static void AddPlatformTelemetry(
        this IServiceCollection services,
        string serviceName,
        Settings settings,
        bool usePrometheus
    )
    {
        // The last source of a resource attribute wins. The environment is read last, so that OTEL_SERVICE_NAME and
        // OTEL_RESOURCE_ATTRIBUTES override the defaults.
        services
            .AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService(serviceName, serviceVersion: Engine.Version).AddEnvironmentVariableDetector()
            )
            .WithTracing(tracing => ConfigureTracing(tracing, settings))
            .WithMetrics(metrics => ConfigureMetrics(metrics, settings, usePrometheus));
    }

    private static void ConfigureTracing(TracerProviderBuilder tracing, Settings settings)
    {
        tracing
            .AddSource(Telemetry.Name, MassTransit)
            .AddNpgsql()
            .AddAspNetCoreInstrumentation(http => http.Filter = context => context.Request.Method != "GET");

        // The SDK ignores OTEL_TRACES_SAMPLER if a sampler is set in code.
        if (settings.Optional("OTEL_TRACES_SAMPLER") is null)
            tracing.SetSampler(new ParentBasedSampler(new SkipPollingSampler()));
        else
            tracing.AddProcessor(_ => new SkipPollingProcessor());

        var otlp = new OtlpSignalSettings(settings, "TRACES");
        if (otlp.HasOwnEndpoint || otlp.HasSharedEndpoint)
            tracing.AddOtlpExporter(otlp.ApplyTo);
    }

    private static void ConfigureMetrics(MeterProviderBuilder metrics, Settings settings, bool usePrometheus)
    {
        metrics
            .AddMeter(Telemetry.Name, MassTransit, "Npgsql", "System.Runtime")
            .AddAspNetCoreInstrumentation()
            .AddView(
                "mpi.decision.duration",
                new ExplicitBucketHistogramConfiguration { Boundaries = BucketsInSeconds }
            );

        if (usePrometheus)
            metrics.AddPrometheusExporter();

        // Metrics that Prometheus scrapes do not also go to the shared OTLP endpoint. A trace store such as Jaeger
        // refuses them, and a collector would count them twice.
        var otlp = new OtlpSignalSettings(settings, "METRICS");
        if (otlp.HasOwnEndpoint || (otlp.HasSharedEndpoint && !usePrometheus))
            metrics.AddOtlpExporter(otlp.ApplyTo);
    }
}
