using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>
/// Base class for gauges that query a server each time metrics are collected. They cost nothing when no exporter is
/// configured.
/// </summary>
internal abstract class Gauges : IHostedService, IDisposable
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(2);

    // A gauge can be removed only by disposing its meter. These gauges must end with their service, so they do not use
    // the process-wide meter.
    private readonly Meter meter = new(Telemetry.Name);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Define();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => meter.Dispose();

    /// <summary>Registers the gauges by calling <see cref="Add"/>.</summary>
    protected abstract void Define();

    /// <remarks>
    /// A reading that fails or times out is omitted from that collection, so an outage is never reported as zero.
    /// </remarks>
    protected void Add(
        string name,
        string description,
        Func<CancellationToken, Task<IEnumerable<Measurement<int>>>> read
    ) =>
        meter.CreateObservableGauge(
            name,
            () =>
            {
                using var timeout = new CancellationTokenSource(ReadTimeout);
                return read(timeout.Token).WaitAsync(timeout.Token).GetAwaiter().GetResult();
            },
            description: description
        );
}
