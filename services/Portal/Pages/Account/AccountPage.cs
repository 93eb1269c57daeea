using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>The base class of the pages that sign in, sign out and set passwords, which anyone may open.</summary>
[AllowAnonymous]
internal class AccountPage : PortalPage
{
    /// <summary>A password from the posted form, exactly as it was typed, including any spaces.</summary>
    protected string PostedPassword(string name) => Request.HasFormContentType ? $"{Request.Form[name]}" : "";

    /// <summary>Redirects to the page that the user asked for, or to their home page. Shows any failure.</summary>
    protected IActionResult RedirectAfterSignIn(Result<Caller> signIn)
    {
        if (signIn.Value is not { } caller)
            return PageWithErrors(signIn.Refusal!);

        var returnUrl = Accounts.LocalUrl(RequestValue("returnUrl"));
        if (returnUrl is not "/")
            return LocalRedirect(returnUrl);

        return LocalRedirect(caller.IsStaff ? "/operator" : "/manager");
    }
}
