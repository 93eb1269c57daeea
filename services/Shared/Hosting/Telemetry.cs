using System.Diagnostics;
using System.Diagnostics.Metrics;
using Mpi.Storage;
using Npgsql;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Mpi.Hosting;

/// <summary>Traces and metrics. They belong to the process, so services that share one do not export each other's twice.</summary>
internal sealed class Telemetry : IDisposable
{
    public const string Name = "Mpi";
    private const string MassTransit = "MassTransit";

    public static readonly ActivitySource Source = new(Name);
    public static readonly Meter Meter = new(Name);

    private static readonly double[] Seconds = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

    private readonly TracerProvider traces;
    private readonly MeterProvider metrics;
    private readonly IDisposable? scrapes;

    /// <remarks>Nothing is exported unless an OTLP endpoint or an address for Prometheus is configured.</remarks>
    public Telemetry(string process, Settings settings)
    {
        var resource = ResourceBuilder.CreateDefault().AddService(process, serviceVersion: Engine.Version);
        var tracing = Sdk.CreateTracerProviderBuilder()
            .SetResourceBuilder(resource)
            .SetSampler(new ParentBasedSampler(new WorkSampler()))
            .AddSource(Name, MassTransit)
            .AddNpgsql()
            .AddAspNetCoreInstrumentation(http => http.Filter = context => context.Request.Method != "GET");
        var measuring = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(resource)
            .AddMeter(Name, MassTransit, "Npgsql", "System.Runtime")
            .AddAspNetCoreInstrumentation()
            // The default buckets are for milliseconds.
            .AddView("mpi.decision.duration", new ExplicitBucketHistogramConfiguration { Boundaries = Seconds });
        var otlp = settings.Optional("OTEL_EXPORTER_OTLP_ENDPOINT") is not null;
        var scrapeAddress = settings.Url(ScrapeServer.Setting, "http");
        traces = (otlp ? tracing.AddOtlpExporter() : tracing).Build();
        // Metrics go one way only: a trace store such as Jaeger refuses them, and a collector would count them twice.
        metrics = (
            scrapeAddress is not null ? measuring.AddPrometheusExporter()
            : otlp ? measuring.AddOtlpExporter()
            : measuring
        ).Build();
        scrapes = scrapeAddress is null ? null : ScrapeServer.Start(scrapeAddress, metrics);
    }

    /// <summary>Continues the trace in which something was stored.</summary>
    public static Activity? Resume(string name, string? traceParent) =>
        Source.StartActivity(
            name,
            ActivityKind.Internal,
            ActivityContext.TryParse(traceParent, null, out var parent) ? parent : default
        );

    public void Dispose()
    {
        scrapes?.Dispose();
        traces.Dispose();
        metrics.Dispose();
    }

    /// <summary>A query that belongs to no work is polling, and starts no trace.</summary>
    private sealed class WorkSampler : Sampler
    {
        public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
            new(samplingParameters.Kind != ActivityKind.Client);
    }
}
