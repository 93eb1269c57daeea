using Mpi.Replay;

namespace Mpi.Portal.Pages;

/// <summary>The platform works behind its answers. A form waits a little for that work, so that the next page shows its result.</summary>
internal sealed class ProcessingWaiter(ReadModelQueries records)
{
    private const int Looks = 100;
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    /// <summary>Has the browser ask for the page again shortly, which needs no script.</summary>
    public static void LookAgain(HttpResponse response) => response.Headers["Refresh"] = "3";

    /// <returns>False if it gave up.</returns>
    public static async Task<bool> UntilAsync(Func<Task<bool>> done, CancellationToken cancellationToken)
    {
        for (var look = 0; look < Looks; look++)
        {
            if (await done())
                return true;
            await Task.Delay(Interval, cancellationToken);
        }

        return false;
    }

    /// <summary>For a part of a page that needs another service, and that the rest of the page can do without.</summary>
    public static async Task<T?> IfAnsweredAsync<T>(
        Func<CancellationToken, Task<T>> ask,
        CancellationToken cancellationToken
    )
        where T : class
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(Looks * Interval);
        try
        {
            return await ask(patience.Token);
        }
        catch (Exception e)
            when (!cancellationToken.IsCancellationRequested
                && (
                    e is OperationCanceledException
                    || Problems.For(e)?.Status >= StatusCodes.Status500InternalServerError
                )
            )
        {
            return null;
        }
    }

    public Task<bool> DraftedAsync(long entry, CancellationToken cancellationToken) =>
        UntilAsync(
            async () =>
                await records.JournalAsync(cancellationToken, entry - 1, entry)
                    is [{ Verdicts: not null, Contribution: not null }]
                && (await records.BoardAsync(cancellationToken)).Cut >= entry,
            cancellationToken
        );
}
