using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>The platform's current state, downloaded from the portal and loaded into an in-memory pipeline.</summary>
internal sealed record PlatformSnapshot(InMemoryPipeline Pipeline, ImmutableList<EntryRecord> Journal)
{
    public static async Task<PlatformSnapshot> DownloadAsync(CommandContext context)
    {
        var pending = await context.Portal.DraftsAsync();
        var archive = await ArchiveDownload.FetchAsync(context, pending.Cut);
        return new PlatformSnapshot(InMemoryPipeline.Resume(archive, pending, context.Portal.Blobs), archive.Journal);
    }
}
