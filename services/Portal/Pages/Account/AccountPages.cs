using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Mpi.Portal.Pages;

[AllowAnonymous]
internal class AccountPage : PortalPage
{
    /// <summary>Exactly as it was typed, spaces and all.</summary>
    protected string Secret(string name) => Request.HasFormContentType ? $"{Request.Form[name]}" : "";

    protected IActionResult Enter(Result<Caller> answer) =>
        answer.Value is not { } caller ? Refuse(answer.Refusal!)
        : Accounts.LocalUrl(Given("returnUrl")) is not "/" and var wanted ? LocalRedirect(wanted)
        : LocalRedirect(caller.IsStaff ? "/operator" : "/manager");
}

[EnableRateLimiting(RateLimits.SignIn)]
internal sealed class SignInPage(Accounts accounts) : AccountPage
{
    public string? SingleSignOnLink => accounts.SingleSignOnLink(Given("returnUrl"));

    public async Task<IActionResult> OnPostAsync() =>
        Enter(await accounts.SignInAsync(HttpContext, Given("name"), Secret("password")));
}

internal sealed class SignOutPage(Accounts accounts) : AccountPage
{
    public async Task<IActionResult> OnPostAsync()
    {
        await accounts.SignOutAsync(HttpContext);
        return LocalRedirect("/");
    }
}

/// <summary>Sets a password with the administrator's link, or changes that of someone who is signed in.</summary>
[EnableRateLimiting(RateLimits.SignIn)]
internal sealed class SetPasswordPage(Accounts accounts) : AccountPage
{
    public string? Code => Given("code");

    /// <summary>Whose password it is, or null if the link is no good.</summary>
    public string? Owner { get; private set; }

    public async Task<IActionResult> OnPostAsync() =>
        Owner is null ? Refuse()
        : Secret("password") != Secret("again") ? Refuse("The two passwords differ. Type them again.")
        : Enter(
            await (
                Code is null
                    ? accounts.ChangePasswordAsync(HttpContext, Secret("current"), Secret("password"))
                    : accounts.SetPasswordAsync(HttpContext, Code, Secret("password"))
            )
        );

    protected override async Task<IActionResult?> LoadAsync()
    {
        var invited =
            Code is null && Caller.From(User) is { } caller ? caller.Name : await accounts.InvitedAsync(Code, Aborted);
        Owner = invited.Value;
        if (invited.Refusal is { } refusal)
            Refusals.Add(refusal);
        return null;
    }
}
