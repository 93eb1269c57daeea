using JasperFx.Events.Daemon.HighWater;
using Marten;
using Marten.Services;

namespace Mpi.Hosting;

/// <summary>Wakes the outbox as soon as this process commits an event. Another replica's events are found by polling.</summary>
/// <remarks>
/// Marten can do this with LISTEN and NOTIFY, but a connection that only listens sends nothing to the server, which
/// would end it as silent (see <see cref="MartenSetup.Connect"/>).
/// </remarks>
internal sealed class OutboxWakeup : DocumentSessionListenerBase, IDaemonWakeup
{
    private readonly SemaphoreSlim committed = new(0);

    public override Task AfterCommitAsync(IDocumentSession session, IChangeSet commit, CancellationToken token)
    {
        if (commit.GetStreams().Any() && committed.CurrentCount == 0)
            committed.Release();

        return Task.CompletedTask;
    }

    public Task WaitAsync(TimeSpan timeout, CancellationToken token) => committed.WaitAsync(timeout, token);

    // The semaphore holds no handle, and a commit may still signal it after the outbox has stopped.
    public void Dispose() { }
}
