using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

internal sealed class SignOutPage(Accounts accounts) : AccountPage
{
    public async Task<IActionResult> OnPostAsync()
    {
        await accounts.SignOutAsync(HttpContext);
        return LocalRedirect("/");
    }
}
