using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Fetches the journal and the releases from a portal.</summary>
internal static class ArchiveDownload
{
    public static async Task<Archive> FetchAsync(CommandContext call, long cut) =>
        new(
            await call.DraftedAsync(call.Portal, 0, cut),
            (await call.Portal.ReleasesAsync()).FindAll(release => release.Cut <= cut)
        );
}
