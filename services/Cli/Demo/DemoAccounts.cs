using System.Security.Cryptography;

namespace Mpi.Cli;

/// <summary>The user accounts that the demo acts as, and that its user can sign in to afterwards.</summary>
internal static class DemoAccounts
{
    public const string Operator = "demo-operator";
    public const string Approver = "demo-approver";
    public const string Manager = "demo-manager";
    private const string PasswordLetters = "abcdefghjkmnpqrstuvwxyz";

    /// <summary>Sets and prints a random password for each account, through the ordinary one-time link.</summary>
    public static async Task OpenAsync(CommandContext context, PortalClient administrator, string? manager)
    {
        List<UserDetails> users =
        [
            await administrator.PostAsync<UserDetails>($"users/{Operator}/reset"),
            await administrator.PostAsync<UserDetails>($"users/{Approver}/reset"),
        ];
        if (manager is not null)
            users.Add(
                await administrator.PostAsync<UserDetails>("users", new NewUser(Manager, [AccessRole.Manager], manager))
            );

        context.WriteStatus(
            $"Open {administrator.Url} for the public pages, and sign in at {administrator.Url}sign-in as one of:"
        );
        foreach (var user in users)
        {
            var password = string.Join(
                '-',
                Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString(PasswordLetters, 5))
            );
            await administrator.PostAsync<UserDetails>(
                "passwords",
                new NewPassword(user.Link!.Split("code=")[1], password)
            );
            context.WriteStatus(
                $"  {user.Name, -13}  {password}{(user.Manager is null ? "" : $"  (for {user.Manager})")}"
            );
        }
        context.WriteStatus("The passwords are shown only now. `mpi user reset NAME` gives a link to set another.");
    }
}
