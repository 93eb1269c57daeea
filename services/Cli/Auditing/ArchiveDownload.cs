using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Fetches the journal and the releases from a portal.</summary>
internal static class ArchiveDownload
{
    /// <summary>Downloads everything up to a journal entry, waiting until that entry has been processed.</summary>
    public static async Task<Archive> FetchAsync(CommandContext context, long lastEntry)
    {
        var journal = await context.WaitUntilDraftedAsync(context.Portal, 0, lastEntry);
        var releases = await context.Portal.ReleasesAsync();
        return new Archive(journal, releases.FindAll(release => release.Cut <= lastEntry));
    }
}
