using System.Runtime.InteropServices;

namespace Mpi.ChaosTests;

/// <summary>Stops a cluster when the run is interrupted.</summary>
internal sealed class InterruptHandler(Cluster cluster) : IDisposable
{
    private readonly PosixSignalRegistration[] registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
            PosixSignalRegistration.Create(signal, _ =>
            {
                cluster.DisposeAsync().AsTask().Wait();

                // Exit here, or the test runner would wait for the test to time out.
                Environment.Exit(1);
            })
        ),
    ];

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
