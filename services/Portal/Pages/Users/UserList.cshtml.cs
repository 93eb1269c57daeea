using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Lists the users and their tokens, and adds a user.</summary>
internal sealed class UserListPage(UserRepository users, UserAdministration administration) : AdministratorPage
{
    public List<UserAccount> Accounts { get; private set; } = [];

    public async Task<IActionResult> OnPostAddAsync()
    {
        var user = new NewUser(
            RequestValue("name")?.Trim() ?? "",
            PostedRoles(),
            RequestValue("manager"),
            RequestValue("subject")?.Trim()
        );
        var added = await administration.AddAsync(user, BaseUrl, RequestAborted);
        return await ShowOutcomeAsync(added, $"Added {user.Name}.");
    }

    public async Task<IActionResult> OnPostFinishAsync()
    {
        await AdministratorSignIn.EndAsync(HttpContext);
        return LocalRedirect("/operator");
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        Accounts = await users.AllAsync(RequestAborted);
        return null;
    }
}
