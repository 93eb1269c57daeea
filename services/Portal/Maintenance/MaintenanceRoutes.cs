namespace Mpi.Portal;

internal static class MaintenanceRoutes
{
    public static void MapUpkeep(this RouteGroupBuilder root)
    {
        var looking = root.MapGroup("").WithTags("Upkeep").RequireAuthorization(Policies.Staff);
        looking
            .MapGet("status", (Caller caller, MaintenanceService upkeep, CancellationToken token) =>
                upkeep.StatusAsync(caller, token)
            )
            .WithSummary("Each service's backlog and failed messages");
        looking
            .MapGet(
                "services/{role}/audit",
                (string role, Caller caller, MaintenanceService upkeep, CancellationToken token) =>
                    upkeep.AuditAsync(caller, Problems.Word<Role>(role), token).OrRefusedAsync()
            )
            .WithSummary("Check a service's events against their seals");
        looking
            .MapGet("damaged-blobs", (Caller caller, MaintenanceService upkeep, CancellationToken token) =>
                upkeep.DamagedBlobsAsync(caller, token)
            )
            .WithSummary("Check all stored content against its hashes");

        var acting = looking.MapGroup("").RequireAuthorization(Policies.Operator);
        acting
            .MapPost("retries", (Caller by, MaintenanceService upkeep, CancellationToken token) =>
                upkeep.RetryAsync(by, token)
            )
            .WithSummary("Put every failed message back on its queue");
        acting
            .MapPost(
                "services/{role}/rebuild",
                (string role, Caller by, MaintenanceService upkeep, CancellationToken token) =>
                    upkeep.RebuildAsync(by, Problems.Word<Role>(role), token).OrRefusedAsync()
            )
            .WithSummary("Have a service fold its streams again and resend its outcomes");
        acting
            .MapPost("restorations", (Caller by, MaintenanceService upkeep, CancellationToken token) =>
                upkeep.RestoreAsync(by, token).OrRefusedAsync()
            )
            .WithSummary("Offer publication the portal's copies of the releases");
    }
}
