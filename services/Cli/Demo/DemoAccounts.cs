using System.Security.Cryptography;

namespace Mpi.Cli;

/// <summary>The people whom the demo plays, and as whom its user can then sign in.</summary>
internal static class DemoAccounts
{
    public const string Operator = "demo-operator";
    public const string Approver = "demo-approver";
    public const string Manager = "demo-manager";
    private const string Letters = "abcdefghjkmnpqrstuvwxyz";

    /// <summary>Gives each a password made for this run, by the same one-time link as anyone else gets.</summary>
    public static async Task OpenAsync(CommandContext call, PortalClient administrator, string? manager)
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

        call.Say(
            $"Open {administrator.Url} for the public pages, and sign in at {administrator.Url}sign-in as one of:"
        );
        foreach (var user in users)
        {
            var password = string.Join(
                '-',
                Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString(Letters, 5))
            );
            await administrator.PostAsync<UserDetails>(
                "passwords",
                new NewPassword(user.Link!.Split("code=")[1], password)
            );
            call.Say($"  {user.Name, -13}  {password}{(user.Manager is null ? "" : $"  (for {user.Manager})")}");
        }
        call.Say("The passwords are shown only now. `mpi user reset NAME` gives a link to set another.");
    }
}
