using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

/// <summary>Signs a user in with a password, and links to single sign-on if it is configured.</summary>
[EnableRateLimiting(RateLimits.SignIn)]
internal sealed class SignInPage(Accounts accounts) : AccountPage
{
    public string? SingleSignOnLink => accounts.SingleSignOnLink(RequestValue("returnUrl"));

    public async Task<IActionResult> OnPostAsync() =>
        RedirectAfterSignIn(await accounts.SignInAsync(HttpContext, RequestValue("name"), PostedPassword("password")));
}
