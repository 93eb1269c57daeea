using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>
/// A host lifetime that does not handle Ctrl+C or SIGTERM. A process can run several hosts, so the command that started
/// them handles the signals.
/// </summary>
internal sealed class NoSignalsLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
