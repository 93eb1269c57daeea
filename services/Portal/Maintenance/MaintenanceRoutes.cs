namespace Mpi.Portal;

/// <summary>The API routes for monitoring, auditing and repairing the services.</summary>
internal static class MaintenanceRoutes
{
    public static void MapMaintenance(this RouteGroupBuilder root)
    {
        var staffRoutes = root.MapGroup("").WithTags("Upkeep").RequireAuthorization(Policies.Staff);
        staffRoutes
            .MapGet("status", (Caller caller, MaintenanceService maintenance, CancellationToken token) =>
                maintenance.StatusAsync(caller, token)
            )
            .WithSummary("Get each service's backlog and failed messages");
        staffRoutes
            .MapGet(
                "services/{role}/audit",
                (string role, Caller caller, MaintenanceService maintenance, CancellationToken token) =>
                    maintenance.AuditAsync(caller, Problems.ParseEnum<Role>(role), token).OrThrowAsync()
            )
            .WithSummary("Check a service's events against their hashes");
        staffRoutes
            .MapGet("damaged-blobs", (Caller caller, MaintenanceService maintenance, CancellationToken token) =>
                maintenance.DamagedBlobsAsync(caller, token)
            )
            .WithSummary("Check all stored content against its hashes");

        var operatorRoutes = staffRoutes.MapGroup("").RequireAuthorization(Policies.Operator);
        operatorRoutes
            .MapPost("retries", (Caller by, MaintenanceService maintenance, CancellationToken token) =>
                maintenance.RetryAsync(by, token)
            )
            .WithSummary("Put every failed message back on its queue");
        operatorRoutes
            .MapPost(
                "services/{role}/rebuild",
                (string role, Caller by, MaintenanceService maintenance, CancellationToken token) =>
                    maintenance.RebuildAsync(by, Problems.ParseEnum<Role>(role), token).OrThrowAsync()
            )
            .WithSummary("Rebuild a service's state from its events and publish its results again");
        operatorRoutes
            .MapPost("restorations", (Caller by, MaintenanceService maintenance, CancellationToken token) =>
                maintenance.RestoreAsync(by, token).OrThrowAsync()
            )
            .WithSummary("Restore lost releases to Publication from the portal's copies");
    }
}
