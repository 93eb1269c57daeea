using MassTransit;

namespace Mpi.Portal;

internal static class ManagerRoutes
{
    public static void MapManagers(this RouteGroupBuilder api)
    {
        api.MapGet(
            "managers", (IBus bus, CancellationToken token) => bus.ForwardAsync<ListManagers, ManagerList>(Role.Ingestion, new(), token));

        api.MapPost("managers", (NewManager body, Operator by, IBus bus, CancellationToken token) =>
            bus.ForwardAsync<RegisterManager, Recorded>(Role.Ingestion, new(body.Code, body.Manager, body.Contact, by.Name), token));

        api.MapPost("contacts", (string manager, Contact body, Operator by, IBus bus, CancellationToken token) =>
            bus.ForwardAsync<ChangeContact, Done>(Role.Ingestion, new(manager, body, by.Name), token));

        api.MapGet("collection", (string? quarter, IBus bus, CancellationToken token) =>
            bus.ForwardAsync<ReadCollection, QuarterCollection>(Role.Ingestion, new(Problems.Parse<Quarter>(quarter)), token));

        api.MapPost("holidays", (NewHoliday body, Operator by, IBus bus, CancellationToken token) =>
            bus.ForwardAsync<OverrideHoliday, Done>(Role.Ingestion, new(body.Day, body.Holiday, by.Name, body.Reason), token));
    }
}
