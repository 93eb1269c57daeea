using System.Diagnostics;
using Mpi.Hosting;

namespace Mpi.EndToEndTests;

/// <summary>Counts the platform's spans of one name as they end.</summary>
internal sealed class SpanCounter : IDisposable
{
    private readonly ActivityListener listener;
    private int ended;

    public SpanCounter(string name)
    {
        listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Telemetry.Name,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => Interlocked.Add(ref ended, span.DisplayName == name ? 1 : 0),
        };
        ActivitySource.AddActivityListener(listener);
    }

    public int Ended => Volatile.Read(ref ended);

    public void Dispose() => listener.Dispose();
}
