namespace Mpi.Portal.Pages;

/// <summary>Helps pages wait for the services' asynchronous processing.</summary>
/// <remarks>
/// After a form is posted, a page waits about 10 seconds at most for the read models to update, so that the next page
/// can show the result.
/// </remarks>
internal sealed class ProcessingWaiter(ReadModelQueries readModels)
{
    private const int MaxPolls = 100;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Makes the browser reload the page in three seconds. The header does this without a script.</summary>
    public static void RefreshSoon(HttpResponse response) => response.Headers["Refresh"] = "3";

    /// <returns>False if the condition was still not met when time ran out.</returns>
    public static async Task<bool> WaitUntilAsync(Func<Task<bool>> condition, CancellationToken cancellationToken)
    {
        for (var poll = 0; poll < MaxPolls; poll++)
        {
            if (await condition())
                return true;
            await Task.Delay(PollInterval, cancellationToken);
        }

        return false;
    }

    /// <summary>Queries another service for data that the rest of the page can do without.</summary>
    /// <returns>Null if the service times out or is unavailable.</returns>
    public static async Task<T?> TryQueryAsync<T>(
        Func<CancellationToken, Task<T>> query,
        CancellationToken cancellationToken
    )
        where T : class
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        timeout.CancelAfter(MaxPolls * PollInterval);
        try
        {
            return await query(timeout.Token);
        }
        catch (Exception exception) when (!cancellationToken.IsCancellationRequested && IsUnavailable(exception))
        {
            return null;
        }
    }

    /// <summary>Waits until a journal entry has been validated, calculated and included in the drafts.</summary>
    public Task<bool> WaitForDraftsAsync(long entryNumber, CancellationToken cancellationToken) =>
        WaitUntilAsync(() => IsInDraftsAsync(entryNumber, cancellationToken), cancellationToken);

    private static bool IsUnavailable(Exception exception) =>
        exception is OperationCanceledException
        || Problems.FromException(exception)?.Status >= StatusCodes.Status500InternalServerError;

    private async Task<bool> IsInDraftsAsync(long entryNumber, CancellationToken cancellationToken)
    {
        var entries = await readModels.JournalAsync(cancellationToken, entryNumber - 1, entryNumber);
        if (entries is not [{ Verdicts: not null, Contribution: not null }])
            return false;

        var drafts = await readModels.PendingDraftsAsync(cancellationToken);
        return drafts.Cut >= entryNumber;
    }
}
