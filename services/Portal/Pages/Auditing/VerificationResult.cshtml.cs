using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Shows the progress of one verification, and then its result.</summary>
[Authorize(Policies.Staff)]
internal sealed class VerificationResultPage(Verifications verifications) : PortalPage
{
    public VerificationRun Run { get; private set; } = null!;

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (await verifications.FindAsync(Caller, RequestValue("run") ?? "", RequestAborted) is not { } run)
            return NotFoundPage("There is no such verification.");

        Run = run;
        if (run.IsRunning())
            ProcessingWaiter.RefreshSoon(Response);
        return null;
    }
}
