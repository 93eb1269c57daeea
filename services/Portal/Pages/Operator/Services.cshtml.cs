using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Shows the services' status, and lets an operator retry failed messages or rebuild.</summary>
[Authorize(Policies.Staff)]
internal sealed class ServicesPage(MaintenanceService maintenance, FailureService failures) : PortalPage
{
    public Task<PlatformStatus> StatusAsync() => maintenance.StatusAsync(Caller, RequestAborted);

    public async Task OnPostRetryAsync()
    {
        var retried = await failures.RetryAsync(Caller, id: null, RequestAborted).OrThrowAsync();
        Confirmation = $"Put {DisplayFormat.Count(retried.Count, "failed message")} back to be tried again.";
    }

    public async Task<IActionResult> OnPostRebuildAsync()
    {
        var resent = 0;
        foreach (var role in Enum.GetValues<Role>().Where(role => role != Role.Portal))
            resent += (await maintenance.RebuildAsync(Caller, role, RequestAborted).OrThrowAsync()).Count;

        var allReleasesRestored = await ProcessingWaiter.WaitUntilAsync(
            async () => (await maintenance.RestoreAsync(Caller, RequestAborted).OrThrowAsync()).Count == 0,
            RequestAborted
        );
        if (!allReleasesRestored)
        {
            return PageWithErrors(
                "Publication has releases to restore, but is still processing the journal. "
                    + "Rebuild again when no messages are queued."
            );
        }

        Confirmation =
            $"The services have sent {DisplayFormat.Count(resent, "outcome")} again. Subscribers were sent nothing.";
        return Page();
    }
}
