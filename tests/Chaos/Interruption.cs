using System.Runtime.InteropServices;

namespace Mpi.ChaosTests;

/// <summary>Stops a cluster when the run is interrupted.</summary>
internal sealed class Interruption(Cluster cluster) : IDisposable
{
    private readonly PosixSignalRegistration[] registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
            PosixSignalRegistration.Create(signal, _ =>
            {
                cluster.DisposeAsync().AsTask().Wait();

                // The test runner would wait for the test to give up.
                Environment.Exit(1);
            })
        ),
    ];

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
