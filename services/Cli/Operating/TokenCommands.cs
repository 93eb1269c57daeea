using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary><c>mpi token</c>: manages access tokens for the API and the command line (docs/access.md).</summary>
internal static class TokenCommands
{
    private static readonly Option<AccessRole[]> AssignedRoles = CommandSyntax.Option<AccessRole[]>(
        "--role",
        "A role for the token. Can be repeated. The default is the user's roles, "
            + "or operator and approver for a new user."
    );

    public static Command Create() =>
        new("token", "Manages access tokens for the API and the command line. Requires the administrator's token.")
        {
            new Command("issue", "Issues a token to a user, replacing any existing one. The token is shown only once.")
            {
                UserCommands.Name,
                AssignedRoles,
                UserCommands.Manager,
            }.WithPortalAction(IssueAsync),
            new Command("list", "Lists the users who have a token.").WithPortalAction(ListAsync),
            new Command("revoke", "Revokes a user's token.") { UserCommands.Name }.WithPortalAction(RevokeAsync),
        };

    private static async Task<int> IssueAsync(CommandContext context)
    {
        var request = new NewToken(
            context.Get(UserCommands.Name),
            context.Get(AssignedRoles) is [_, ..] roles ? [.. roles] : null,
            context.Get(UserCommands.Manager)
        );
        var token = await context.Portal.PostAsync<TokenDetails>("tokens", request);
        return context.WriteResult(
            Sheet.Record(("name", token.Name), ("roles", UserCommands.RoleNames(token.Roles)), ("token", token.Secret))
        );
    }

    private static async Task<int> ListAsync(CommandContext context)
    {
        var tokens = await context.Portal.GetAsync<List<TokenDetails>>("tokens");
        var sheet = Sheet.Of(
            tokens,
            ("name", token => token.Name),
            ("roles", token => UserCommands.RoleNames(token.Roles)),
            ("issued_by", token => token.IssuedBy),
            ("issued", token => token.IssuedAt)
        );
        return context.WriteResult(sheet);
    }

    private static async Task<int> RevokeAsync(CommandContext context)
    {
        await context.Portal.DeleteAsync($"tokens/{Uri.EscapeDataString(context.Get(UserCommands.Name))}");
        context.WriteStatus("Revoked.");
        return Tool.ExitSuccess;
    }
}
