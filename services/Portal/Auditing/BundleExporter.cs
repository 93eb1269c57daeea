using System.Net.Mime;
using Microsoft.AspNetCore.Http.Features;
using Mpi.Hosting;
using Mpi.Replay;

namespace Mpi.Portal;

/// <summary>Sends a release's audit bundle while writing it, so that the bundle is never held in memory or on disk.</summary>
internal sealed class BundleExporter(ArchiveReader archives, PostgresBlobStore blobs, AuditLimits limits) : IDisposable
{
    private readonly SemaphoreSlim downloads = new(AuditLimits.MaxConcurrentDownloads);

    /// <returns>A refusal only if nothing has been sent.</returns>
    public async Task<Result<Done>> SendAsync(Caller caller, ReleaseChoice choice, HttpContext http)
    {
        caller.RequireStaff();
        if (!await downloads.WaitAsync(TimeSpan.Zero, http.RequestAborted))
            return Refusal.Unavailable("Other bundles are being downloaded. Try again when they have finished.");

        try
        {
            using var timeLimit = new CancellationTokenSource(limits.Time);
            await using var abortWhenLate = timeLimit.Token.Register(http.Abort);
            var prepared = await PrepareAsync(choice, http.RequestAborted);
            if (prepared.Value is not { } archive)
                return prepared.ToRefusal();

            await WriteAsync(archive, http);
            return new Done();
        }
        finally
        {
            downloads.Release();
        }
    }

    public void Dispose() => downloads.Dispose();

    private async Task<Result<Archive>> PrepareAsync(ReleaseChoice choice, CancellationToken cancellationToken)
    {
        var everything = await archives.ReadAsync(cancellationToken);
        if (choice.FindIn([.. everything.Releases]) is not { } release)
            return Refusal.NotFound(choice.NotFoundMessage);

        var archive = everything.UpTo(release);
        var validatedEntries = archive.Journal.Count(record => record.Verdicts is not null);
        if (validatedEntries != release.Cut || archive.Releases.Count != release.Sequence)
            throw ProblemException.CatchingUp();

        // Damage is looked for first, because a download that has started can only be cut short, without its cause.
        foreach (var (hash, what) in archive.RequiredBlobs().DistinctBy(blob => blob.Hash))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!blobs.IsIntact(hash))
                return new Refusal(
                    $"{what} is missing or has been altered. It must be repaired before a bundle can be made."
                );
        }

        return archive;
    }

    /// <remarks>The ZIP is written with blocking calls, so it gets a thread of its own.</remarks>
    private Task WriteAsync(Archive archive, HttpContext http)
    {
        var aborted = http.RequestAborted;
        http.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        http.Response.ContentType = MediaTypeNames.Application.Zip;
        http.Response.Headers.ContentDisposition = $"attachment; filename={Bundle.FileNameOf(archive.Releases[^1])}";
        return Task.Factory.StartNew(
            () => Bundle.Write(archive, blobs, http.Response.Body, _ => aborted.ThrowIfCancellationRequested()),
            aborted,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }
}
