using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

/// <summary>Sets a password through a link from the administrator, or changes a signed-in user's password.</summary>
[EnableRateLimiting(RateLimits.SignIn)]
internal sealed class SetPasswordPage(Accounts accounts) : AccountPage
{
    /// <summary>The code in the administrator's link. Null when signed-in users change their own password.</summary>
    public string? Code => RequestValue("code");

    /// <summary>The user whose password is being set, or null if the link is not valid.</summary>
    public string? UserName { get; private set; }

    public async Task<IActionResult> OnPostAsync()
    {
        // LoadAsync has already added the error that says what is wrong with the link.
        if (UserName is null)
            return PageWithErrors();

        var password = PostedPassword("password");
        if (password != PostedPassword("again"))
            return PageWithErrors("The two passwords differ. Type them again.");

        var signIn = Code is null
            ? await accounts.ChangePasswordAsync(HttpContext, PostedPassword("current"), password)
            : await accounts.SetPasswordAsync(HttpContext, Code, password);
        return RedirectAfterSignIn(signIn);
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (Code is null && Caller.From(User) is { } caller)
        {
            UserName = caller.Name;
            return null;
        }

        var invitation = await accounts.FindInvitedUserAsync(Code, RequestAborted);
        UserName = invitation.Value;
        if (invitation.Refusal is { } error)
            Errors.Add(error);
        return null;
    }
}
