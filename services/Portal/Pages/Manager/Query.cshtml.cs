using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

/// <summary>Shows the conversation about one query, and lets either side add to it.</summary>
[EnableRateLimiting(RateLimits.Uploads)]
internal sealed class QueryPage(QueryService queries, ProcessingWaiter waiter) : ManagerPage
{
    public QueryDetails Query { get; private set; } = null!;

    public async Task<IActionResult> OnPostReplyAsync() =>
        await ShowResultAsync(
            await queries.ReplyAsync(Caller, Query.Number, RequestValue("text") ?? "", Request, RequestAborted)
        );

    public async Task<IActionResult> OnPostCloseAsync() =>
        await ShowResultAsync(
            await queries.CloseAsync(Caller, Query.Number, RequestValue("note") ?? "", Request, RequestAborted)
        );

    protected override async Task<IActionResult?> LoadAsync()
    {
        var number = RequestNumber("number") ?? 0;
        if ((await queries.FindAsync(Caller, number, RequestAborted)).Value is not { } query)
            return NotFoundPage($"Query {number} is not on your record. If it is new, look again in a moment.");

        Query = query;
        return await LoadManagerAsync(query.Manager);
    }

    private async Task<IActionResult> ShowResultAsync(Result<Recorded> result)
    {
        if (result.Value is not { Entries: [var entry] })
            return PageWithErrors(result.Refusal!);

        await waiter.WaitForDraftsAsync(entry.Number, RequestAborted);
        return LocalRedirect(Links.To(Links.Query(Query.Number), ("recorded", entry.Number)));
    }
}
