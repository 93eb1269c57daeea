using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>Fetches the journal, the releases and their signatures from a portal.</summary>
internal static class ArchiveDownload
{
    /// <summary>Downloads everything up to a journal entry, waiting until that entry has been processed.</summary>
    public static async Task<Archive> FetchAsync(CommandContext context, long lastEntry)
    {
        var journal = await context.WaitUntilDraftedAsync(context.Portal, 0, lastEntry);
        var releases = await context.Portal.ReleasesAsync();
        return new Archive(journal, releases.FindAll(release => release.Cut <= lastEntry))
        {
            Signing = await context.Portal.SigningRecordAsync(),
        };
    }

    /// <summary>Downloads all that the portal has, whether or not it has been processed.</summary>
    public static async Task<Archive> FetchAllAsync(PortalClient portal)
    {
        // Releases are read first, so that none can refer to an entry beyond the end of the downloaded journal.
        var releases = await portal.ReleasesAsync();
        var records = await portal.JournalAsync();
        var archive = new Archive([.. records], releases) { Signing = await portal.SigningRecordAsync() };
        return archive.WithoutEntriesAfterGap();
    }
}
