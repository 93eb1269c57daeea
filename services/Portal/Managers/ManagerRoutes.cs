namespace Mpi.Portal;

internal static class ManagerRoutes
{
    public static void MapManagers(this RouteGroupBuilder root)
    {
        var reading = root.MapGroup("").WithTags("Managers").RequireAuthorization(Policies.SignedIn);
        reading
            .MapGet("managers", (Caller caller, ManagerDirectory registry, CancellationToken token) =>
                registry.ManagersAsync(caller, token)
            )
            .WithSummary("The register. A manager sees its own");
        reading
            .MapGet(
                "collection",
                (string? quarter, Caller caller, ManagerDirectory registry, CancellationToken token) =>
                    registry.CollectionAsync(caller, Problems.Parse<Quarter>(quarter), token)
            )
            .WithSummary("A quarter's deadline, and who has delivered. A manager sees its own");

        var changing = reading.MapGroup("").RequireAuthorization(Policies.Operator);
        changing
            .MapPost("managers", (NewManager manager, Caller by, ManagerDirectory registry, CancellationToken token) =>
                registry.RegisterAsync(by, manager, token).OrRefusedAsync()
            )
            .WithSummary("Register a manager");
        changing
            .MapPost(
                "contacts",
                (string manager, Contact contact, Caller by, ManagerDirectory registry, CancellationToken token) =>
                    registry.ChangeContactAsync(by, manager, contact, token).OrRefusedAsync()
            )
            .WithSummary("Change a manager's keys, addresses or ZIP password");
        changing
            .MapPost("holidays", (NewHoliday day, Caller by, ManagerDirectory registry, CancellationToken token) =>
                registry.OverrideHolidayAsync(by, day, token).OrRefusedAsync()
            )
            .WithSummary("Make a day a holiday or a working day");
    }
}
