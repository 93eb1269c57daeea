using System.Diagnostics;
using Mpi.Hosting;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>
/// Waits for the platform's asynchronous processing to finish, so that the next command sees the result of this one.
/// </summary>
internal static class ProcessingWait
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan StatusCheckInterval = TimeSpan.FromSeconds(5);
    private const int MaxFailedChecks = 3;

    /// <summary>
    /// Polls until <paramref name="read"/> returns a value. It gives up when three status checks in a row find that a
    /// service does not answer or has given up on a message, or when no entry has reached the drafts for
    /// <c>MPI_WAIT_SECONDS</c>.
    /// </summary>
    public static async Task<T> WaitUntilAsync<T>(
        this CommandContext context,
        PortalClient portal,
        string what,
        Func<Task<T?>> read
    )
        where T : class
    {
        var sinceCheck = Stopwatch.StartNew();
        var failedChecks = 0;
        var limit = Settings.FromEnvironment.Seconds("MPI_WAIT_SECONDS", 600);
        var sinceProgress = Stopwatch.StartNew();
        long? lastCut = null;
        while (true)
        {
            if (await read() is { } result)
                return result;

            if (sinceProgress.Elapsed > limit)
                throw new RefusedException(
                    $"Gave up waiting for {what} after {limit.TotalSeconds:N0} s without progress; nothing is lost."
                );

            if (sinceCheck.Elapsed > StatusCheckInterval)
            {
                if (await portal.IsStaffAsync())
                {
                    var status = await portal.TryGetStatusAsync();
                    if (status?.Cut > lastCut)
                        sinceProgress.Restart();

                    lastCut = status?.Cut ?? lastCut;
                    var problem = ReportStatus(context, status, what);
                    failedChecks = problem == "" ? 0 : failedChecks + 1;
                    if (failedChecks == MaxFailedChecks)
                        throw new RefusedException($"Gave up waiting for {what}; nothing is lost. {problem}");
                }
                else
                {
                    // A manager's users are not allowed to read the platform's status, so they can only keep waiting.
                    context.WriteStatus($"Waiting for {what}. Interrupting the wait loses nothing.");
                }

                sinceCheck.Restart();
            }

            await Task.Delay(PollInterval, context.CancellationToken);
        }
    }

    /// <summary>Waits until the drafts reflect every journal entry in a range, and returns those entries.</summary>
    public static Task<ImmutableList<EntryRecord>> WaitUntilDraftedAsync(
        this CommandContext context,
        PortalClient portal,
        long after,
        long upTo
    ) => context.WaitUntilAsync(portal, $"entry {upTo} to reach the drafts", async () =>
        {
            var records = await portal.JournalAsync(after, upTo);
            var processed = records.Count(record => record is { Verdicts: not null, Contribution: not null });
            return processed == upTo - after ? records : null;
        });

    /// <summary>
    /// Waits until the drafts reflect the entries that were just recorded, and returns those entries.
    /// </summary>
    public static Task<ImmutableList<EntryRecord>> WaitUntilDraftedAsync(
        this CommandContext context,
        PortalClient portal,
        Recorded recorded
    ) => context.WaitUntilDraftedAsync(portal, recorded.Entries[0].Number - 1, recorded.Entries[^1].Number);

    /// <summary>Waits until an approved release appears in the portal's list of releases.</summary>
    public static Task<Release> WaitUntilPublishedAsync(
        this CommandContext context,
        PortalClient portal,
        Release release
    ) =>
        context.WaitUntilAsync(portal, $"{release.Id} to be published", async () =>
            (await portal.ReleasesAsync()).Find(known => known.Hash == release.Hash)
        );

    /// <summary>Tells the user what the command is waiting for, with any problems in the platform's status.</summary>
    /// <returns>A description of whatever has stopped processing, or an empty string if nothing has.</returns>
    private static string ReportStatus(CommandContext context, PlatformStatus? status, string what)
    {
        if (status is null)
        {
            context.WriteStatus($"Waiting for {what}.");
            return "The portal or its database does not answer.";
        }

        context.WriteStatus(string.Join(" ", [$"Waiting for {what}.", .. StatusCommand.TransientFailures(status)]));
        return string.Join(" ", StatusCommand.BlockingFailures(status));
    }
}
