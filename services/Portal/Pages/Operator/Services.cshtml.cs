using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

[Authorize(Policies.Staff)]
internal sealed class ServicesPage(MaintenanceService upkeep) : PortalPage
{
    public Task<PlatformStatus> StatusAsync() => upkeep.StatusAsync(Caller, Aborted);

    public async Task OnPostRetryAsync() =>
        Confirmation =
            $"Put {DisplayFormat.Count((await upkeep.RetryAsync(Caller, Aborted)).Count, "failed message")} back to be tried again.";

    public async Task<IActionResult> OnPostRebuildAsync()
    {
        var resent = 0;
        foreach (var role in Enum.GetValues<Role>().Where(role => role != Role.Portal))
            resent += (await upkeep.RebuildAsync(Caller, role, Aborted).OrRefusedAsync()).Count;
        if (
            !await ProcessingWaiter.UntilAsync(
                async () => (await upkeep.RestoreAsync(Caller, Aborted).OrRefusedAsync()).Count == 0,
                Aborted
            )
        )
            return Refuse(
                "Publication has releases to take back, and is still taking in the journal. Rebuild again when nothing waits."
            );

        Confirmation =
            $"The services have sent {DisplayFormat.Count(resent, "outcome")} again. Subscribers were sent nothing.";
        return Page();
    }
}
