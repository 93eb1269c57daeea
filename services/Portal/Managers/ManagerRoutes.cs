namespace Mpi.Portal;

/// <summary>The API routes for managers, their contact details and the collection calendar.</summary>
internal static class ManagerRoutes
{
    public static void MapManagers(this RouteGroupBuilder root)
    {
        var signedInRoutes = root.MapGroup("").WithTags("Managers").RequireAuthorization(Policies.SignedIn);
        signedInRoutes
            .MapGet("managers", ListAsync)
            .WithSummary("List the registered managers. A manager sees its own");
        signedInRoutes
            .MapGet(
                "collection",
                (string? quarter, Caller caller, ManagerDirectory directory, CancellationToken token) =>
                    directory.CollectionAsync(caller, Problems.Parse<Quarter>(quarter), token)
            )
            .WithSummary("Get a quarter's deadline and who has submitted. A manager sees its own");

        var operatorRoutes = signedInRoutes.MapGroup("").RequireAuthorization(Policies.Operator);
        operatorRoutes
            .MapPost("managers", (NewManager manager, Caller by, ManagerDirectory directory, CancellationToken token) =>
                directory.RegisterAsync(by, manager, token).OrThrowAsync()
            )
            .WithSummary("Register a manager");
        operatorRoutes
            .MapPost(
                "contacts",
                (string manager, Contact contact, Caller by, ManagerDirectory directory, CancellationToken token) =>
                    directory.ChangeContactAsync(by, manager, contact, token).OrThrowAsync()
            )
            .WithSummary("Change a manager's keys, addresses or ZIP password");
        operatorRoutes
            .MapPost("holidays", (NewHoliday day, Caller by, ManagerDirectory directory, CancellationToken token) =>
                directory.OverrideHolidayAsync(by, day, token).OrThrowAsync()
            )
            .WithSummary("Make a day a holiday or a working day");
    }

    /// <param name="profiles">False to leave out the long lists of profiles, which makes the response much smaller.</param>
    private static async Task<ManagerList> ListAsync(
        bool? profiles,
        [AsParameters] Paging page,
        Caller caller,
        ManagerDirectory directory,
        CancellationToken token
    )
    {
        // The route was released without paging, so it returns every manager unless the caller asks for a page.
        var all = (await directory.ManagersAsync(caller, token)).Managers;
        IEnumerable<ManagerDetails> chosen = page is { After: null, Limit: null } ? all : page.Of(all);
        return new ManagerList([.. profiles == false ? chosen : chosen.Select(directory.WithAllProfiles)]);
    }
}
