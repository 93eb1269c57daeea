using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>Gauges that ask a server when metrics are collected, and so cost nothing when nobody collects.</summary>
internal abstract class Gauges : IHostedService, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    // Not the process's meter, because a gauge ends only with its meter, and these must end with their service.
    private readonly Meter meter = new(Telemetry.Name);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Define();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => meter.Dispose();

    protected abstract void Define();

    /// <remarks>A reading that fails is left out of that collection, so that an outage never looks like a zero.</remarks>
    protected void Add(
        string name,
        string description,
        Func<CancellationToken, Task<IEnumerable<Measurement<int>>>> read
    ) =>
        meter.CreateObservableGauge(
            name,
            () =>
            {
                using var patience = new CancellationTokenSource(Patience);
                return read(patience.Token).WaitAsync(patience.Token).GetAwaiter().GetResult();
            },
            description: description
        );
}
