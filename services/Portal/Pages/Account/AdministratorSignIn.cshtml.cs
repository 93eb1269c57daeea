using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

/// <summary>Asks a member of staff for the administrator's token, which the pages about users need.</summary>
[Authorize(Policies.Staff)]
[EnableRateLimiting(RateLimits.SignIn)]
internal sealed class AdministratorSignInPage(AdministratorSignIn signIn) : PortalPage
{
    public async Task<IActionResult> OnPostAsync()
    {
        // The token is read from the form only, because a query string would end up in logs.
        var token = Request.HasFormContentType ? $"{Request.Form["token"]}".Trim() : "";
        var result = await signIn.BeginAsync(HttpContext, Caller, token);
        return result.Refusal is { } refusal ? PageWithErrors(refusal) : LocalRedirect("/operator/users");
    }
}
