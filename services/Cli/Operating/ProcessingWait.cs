using System.Diagnostics;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>The platform works behind its answers. Commands wait for that work, so that the next command sees its result.</summary>
internal static class ProcessingWait
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(5);
    private const int TroubledChecks = 3;

    /// <summary>Waits as long as it takes, unless a service stays silent or has given up on a message.</summary>
    public static async Task<T> UntilAsync<T>(
        this CommandContext call,
        PortalClient portal,
        string what,
        Func<Task<T?>> read
    )
        where T : class
    {
        var (sinceCheck, troubled) = (Stopwatch.StartNew(), 0);
        while (true)
        {
            if (await read() is { } result)
                return result;

            if (sinceCheck.Elapsed > CheckInterval && !await portal.IsStaffAsync())
            {
                // A manager's people may not read the status, so they can only wait.
                call.Say($"Waiting for {what}. Interrupting the wait loses nothing.");
                sinceCheck.Restart();
            }
            else if (sinceCheck.Elapsed > CheckInterval)
            {
                var status = await portal.StatusIfAnyAsync();
                call.Say(
                    string.Join(" ", [$"Waiting for {what}.", .. status is null ? [] : StatusCommand.Troubles(status)])
                );
                var trouble = status is null
                    ? "The portal does not answer."
                    : string.Join(" ", StatusCommand.Stoppages(status));
                troubled = trouble == "" ? 0 : troubled + 1;
                if (troubled == TroubledChecks)
                    throw new RefusedException($"Gave up waiting for {what}; nothing is lost. {trouble}");
                sinceCheck.Restart();
            }

            await Task.Delay(Interval, call.Cancellation);
        }
    }

    /// <summary>The entries after one number and up to another, once all have reached the drafts.</summary>
    public static Task<ImmutableList<EntryRecord>> DraftedAsync(
        this CommandContext call,
        PortalClient portal,
        long after,
        long upTo
    ) =>
        call.UntilAsync(portal, $"entry {upTo} to reach the drafts", async () =>
            await portal.JournalAsync(after, upTo) is var records
            && records.Count(record => record is { Verdicts: not null, Contribution: not null }) == upTo - after
                ? records
                : null
        );

    public static Task<ImmutableList<EntryRecord>> DraftedAsync(
        this CommandContext call,
        PortalClient portal,
        Recorded recorded
    ) => call.DraftedAsync(portal, recorded.Entries[0].Number - 1, recorded.Entries[^1].Number);

    public static Task<Release> PublishedAsync(this CommandContext call, PortalClient portal, Release release) =>
        call.UntilAsync(portal, $"{release.Id} to be published", async () =>
            (await portal.ReleasesAsync()).Find(known => known.Hash == release.Hash)
        );
}
