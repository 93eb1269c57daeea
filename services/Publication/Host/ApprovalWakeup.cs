using Marten;
using Marten.Services;

namespace Mpi.Publication.Host;

/// <summary>Wakes <see cref="ReleaseAnnouncer"/> as soon as this process commits an approval.</summary>
internal sealed class ApprovalWakeup : DocumentSessionListenerBase, IDisposable
{
    private readonly SemaphoreSlim approved = new(0);

    public override Task AfterCommitAsync(IDocumentSession session, IChangeSet commit, CancellationToken token)
    {
        if (commit.GetEvents().Any(stored => stored.Data is ReleaseApproved))
            approved.Release();

        return Task.CompletedTask;
    }

    public Task WaitAsync(TimeSpan timeout, CancellationToken token) => approved.WaitAsync(timeout, token);

    // The semaphore holds no handle, and a commit may still signal it while the service stops.
    public void Dispose() { }
}
