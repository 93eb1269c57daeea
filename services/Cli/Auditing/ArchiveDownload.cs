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

        // A gap after the last release may be an entry that has not reached the portal yet, so the journal is cut
        // there. An earlier gap is kept for the verifier to report.
        var lastReleasedEntry = releases.LastOrDefault()?.Cut;
        var journal = records.TakeWhile(
            (record, index) => record.Entry.Number == index + 1 || index < lastReleasedEntry
        );
        return new Archive([.. journal], releases) { Signing = await portal.SigningRecordAsync() };
    }
}
