using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Changes one user's roles, subject, password and token, and disables or enables them.</summary>
internal sealed class UserSettingsPage(UserRepository users, UserAdministration administration) : AdministratorPage
{
    public UserAccount Account { get; private set; } = null!;

    /// <summary>The token that was just issued. Only its hash is stored, so it is shown once.</summary>
    public string? NewTokenSecret { get; private set; }

    public Task<IActionResult> OnPostRolesAsync() =>
        ChangeAsync(new UserChange(PostedRoles(), RequestValue("manager")), "Saved the roles. They apply at once.");

    public Task<IActionResult> OnPostSubjectAsync() =>
        ChangeAsync(new UserChange(Subject: RequestValue("subject")?.Trim() ?? ""), "Saved the subject.");

    public Task<IActionResult> OnPostDisableAsync() =>
        ChangeAsync(new UserChange(Disabled: true), $"Disabled {Account.Name}.");

    public Task<IActionResult> OnPostEnableAsync() =>
        ChangeAsync(new UserChange(Disabled: false), $"Enabled {Account.Name}.");

    public async Task<IActionResult> OnPostResetAsync()
    {
        var reset = await administration.ResetAsync(Account.Name, BaseUrl, RequestAborted);
        return await ShowOutcomeAsync(reset, $"Cleared the password of {Account.Name}.");
    }

    public async Task<IActionResult> OnPostIssueTokenAsync()
    {
        var request = new NewToken(Account.Name, PostedRoles());
        var issued = await administration.IssueTokenAsync(request, Caller, RequestAborted);
        if (issued.Value is not { } token)
            return PageWithErrors(issued.Refusal!);

        NewTokenSecret = token.Secret;
        return await ShowConfirmationAsync($"Issued a token to {Account.Name}.");
    }

    public async Task<IActionResult> OnPostRevokeTokenAsync() =>
        await ShowOutcomeAsync(
            await administration.RevokeTokenAsync(Account.Name, RequestAborted),
            "Revoked the token."
        );

    protected override async Task<IActionResult?> LoadAsync()
    {
        if (await users.FindByNameAsync(RequestValue("name") ?? "", RequestAborted) is not { } account)
            return NotFoundPage("There is no such user.");

        Account = account;
        return null;
    }

    private async Task<IActionResult> ChangeAsync(UserChange change, string confirmation) =>
        await ShowOutcomeAsync(await administration.ChangeAsync(Account.Name, change, RequestAborted), confirmation);
}
