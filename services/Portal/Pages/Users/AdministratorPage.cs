using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>The base class of the pages that manage users and their tokens.</summary>
[Authorize(Policies.Administrator)]
internal abstract class AdministratorPage : PortalPage
{
    /// <summary>A link that was just created for setting a password. Only its hash is stored, so it is shown once.</summary>
    public string? PasswordLink { get; private set; }

    protected string BaseUrl => AccessRoutes.BaseUrlOf(Request);

    /// <summary>The roles that are ticked in the posted form.</summary>
    public ImmutableList<AccessRole> PostedRoles() =>
        Request.HasFormContentType
            ? [.. Request.Form["role"].Select(role => Problems.ParseEnum<AccessRole>(role ?? ""))]
            : [];

    /// <summary>Whether the request posted the form of the given handler, and that form was refused.</summary>
    public bool WasRefused(string handler) => Errors.Count > 0 && Names.Match(Request.Query["handler"], handler);

    /// <summary>Shows the page again with the outcome of a change.</summary>
    /// <remarks>It does not redirect, because a new link or token must not be put in an address.</remarks>
    protected async Task<IActionResult> ShowOutcomeAsync(Result<UserDetails> result, string confirmation)
    {
        if (result.Value is not { } user)
            return PageWithErrors(result.Refusal!);

        PasswordLink = user.Link;
        return await ShowConfirmationAsync(confirmation);
    }

    protected async Task<IActionResult> ShowConfirmationAsync(string confirmation)
    {
        Confirmation = confirmation;
        return await LoadAsync() ?? Page();
    }
}
