using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>
/// The platform's activity source and meter. An instance collects and exports the process's traces and metrics until it
/// is disposed.
/// </summary>
/// <remarks>
/// Create one instance per process, not one per service. OpenTelemetry listens to the whole process, so services that
/// share a process, as under <c>mpi up</c>, would each export the others' data too.
/// </remarks>
/// <param name="process">The service name to report, unless an <c>OTEL_*</c> variable gives another.</param>
internal sealed class Telemetry(string process, Settings settings) : IDisposable
{
    public const string Name = "Mpi";

    public static readonly ActivitySource Source = new(Name);
    public static readonly Meter Meter = new(Name);

    private readonly IHost host = TelemetryHost.Start(process, settings);

    /// <summary>Starts a span in the trace that was stored with an event or an inbox message.</summary>
    public static Activity? Resume(string name, string? traceParent)
    {
        var parent = ActivityContext.TryParse(traceParent, null, out var stored) ? stored : default;
        return Source.StartActivity(name, ActivityKind.Internal, parent);
    }

    /// <summary>Exports any buffered data and closes the Prometheus endpoint.</summary>
    public void Dispose() => host.Dispose();
}
