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

        staffRoutes
            .MapGet("progress", (Caller caller, MaintenanceService maintenance, CancellationToken token) =>
                maintenance.ProgressAsync(caller, token)
            )
            .WithSummary("Get how far the drafts are behind the journal");
        staffRoutes
            .MapGet(
                "failures",
                async ([AsParameters] Paging page, Caller caller, FailureService failures, CancellationToken token) =>
                    page.Of(await failures.ListAsync(caller, token))
            )
            .WithSummary("List the failed and skipped messages");

        var operatorRoutes = staffRoutes.MapGroup("").RequireAuthorization(Policies.Operator);
        operatorRoutes
            .MapPost("retries", (Caller by, FailureService failures, CancellationToken token) =>
                failures.RetryAsync(by, id: null, token).OrThrowAsync()
            )
            .WithSummary("Try every failed message again");
        operatorRoutes
            .MapPost("failures/{id}/retry", (string id, Caller by, FailureService failures, CancellationToken token) =>
                failures.RetryAsync(by, id, token).OrThrowAsync()
            )
            .WithSummary("Try one failed message again");
        operatorRoutes
            .MapPost(
                "failures/{id}/discard",
                (string id, NewDiscard discard, Caller by, FailureService failures, CancellationToken token) =>
                    failures.DiscardAsync(by, id, discard.Reason, token).OrThrowAsync()
            )
            .WithSummary("Discard an unreadable or skipped message, and record that in the journal");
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
