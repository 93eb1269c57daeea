namespace Mpi.Portal;

/// <summary>The API routes for queries to managers, and for reminders.</summary>
internal static class QueryRoutes
{
    public static void MapQueries(this RouteGroupBuilder root)
    {
        // QueryService checks the roles, because no one policy covers both operators and approvers.
        var api = root.MapGroup("").WithTags("Queries").RequireAuthorization(Policies.SignedIn);
        api.MapGet("queries", ListAsync)
            .WithSummary("List the open queries, or all of them, with their conversations. A manager sees its own");
        api.MapGet("queries/{number:long}", FindAsync).WithSummary("Get one query and its conversation");
        api.MapPost("queries", RaiseAsync).WithSummary("Raise a query, and email the manager");
        api.MapPost("queries/previews", PreviewAsync)
            .WithSummary("Get the email that a query would send, and its recipients. Nothing is recorded");
        api.MapPost("queries/{number:long}/replies", ReplyAsync)
            .RequireRateLimiting(RateLimits.Uploads)
            .WithSummary("Reply to an open query. A manager may reply to its own");
        api.MapPost("queries/{number:long}/closure", CloseAsync).WithSummary("Close a query with a note");
        api.MapPost("reminders", RemindAsync)
            .RequireAuthorization(Policies.Operator)
            .WithSummary("Email a reminder to a manager that has no accepted file for a quarter");
    }

    /// <param name="all">True to include the closed queries.</param>
    private static async Task<List<QueryDetails>> ListAsync(
        string? manager,
        bool? all,
        [AsParameters] Paging page,
        Caller caller,
        QueryService queries,
        CancellationToken token
    ) => page.Of(await queries.ListAsync(caller, manager, includeClosed: all == true, token).OrThrowAsync());

    private static Task<QueryDetails> FindAsync(
        long number,
        Caller caller,
        QueryService queries,
        CancellationToken token
    ) => queries.FindAsync(caller, number, token).OrThrowAsync();

    private static Task<Recorded> RaiseAsync(
        NewQuery query,
        Caller by,
        HttpRequest request,
        QueryService queries,
        CancellationToken token
    ) => queries.RaiseAsync(by, query, request, token).OrThrowAsync();

    private static Task<EmailPreview> PreviewAsync(
        NewQuery query,
        Caller by,
        HttpRequest request,
        QueryService queries,
        CancellationToken token
    ) => queries.PreviewAsync(by, query, request, token).OrThrowAsync();

    private static Task<Recorded> ReplyAsync(
        long number,
        NewQueryMessage message,
        Caller by,
        HttpRequest request,
        QueryService queries,
        CancellationToken token
    ) => queries.ReplyAsync(by, number, message.Text, request, token).OrThrowAsync();

    private static Task<Recorded> CloseAsync(
        long number,
        NewQueryMessage message,
        Caller by,
        HttpRequest request,
        QueryService queries,
        CancellationToken token
    ) => queries.CloseAsync(by, number, message.Text, request, token).OrThrowAsync();

    private static Task<Recorded> RemindAsync(
        NewReminder reminder,
        Caller by,
        HttpRequest request,
        QueryService queries,
        CancellationToken token
    ) => queries.RemindAsync(by, reminder, request, token).OrThrowAsync();
}
