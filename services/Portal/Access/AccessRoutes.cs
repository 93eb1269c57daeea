namespace Mpi.Portal;

/// <summary>The API routes for users, passwords and tokens.</summary>
internal static class AccessRoutes
{
    public static void MapAccess(this RouteGroupBuilder root)
    {
        var api = root.MapGroup("").WithTags("Access");
        api.MapGet("me", (Caller caller) => caller)
            .RequireAuthorization(Policies.SignedIn)
            .WithSummary("Get the caller's name and roles");
        api.MapPost("passwords", async (NewPassword chosen, Accounts accounts, CancellationToken token) =>
                (await accounts.RedeemLinkAsync(chosen.Code, chosen.Password, token).OrThrowAsync()).ToDetails()
            )
            .AllowAnonymous()
            .RequireRateLimiting(RateLimits.SignIn)
            .WithSummary("Set a password with the code of a one-time link");

        var users = api.MapGroup("users").RequireAuthorization(Policies.Administrator);
        users
            .MapGet("", async (UserRepository repository, CancellationToken token) =>
                (await repository.AllAsync(token)).ConvertAll(account => account.ToDetails())
            )
            .WithSummary("List all users");
        users
            .MapPost(
                "",
                (NewUser user, HttpRequest request, UserAdministration administration, CancellationToken token) =>
                    administration.AddAsync(user, BaseUrlOf(request), token).OrThrowAsync()
            )
            .WithSummary("Add a user, and get the link with which they set a password");
        users
            .MapPatch(
                "{name}",
                (string name, UserChange change, UserAdministration administration, CancellationToken token) =>
                    administration.ChangeAsync(name, change, token).OrThrowAsync()
            )
            .WithSummary("Change a user's roles or subject, or disable or enable them");
        users
            .MapPost(
                "{name}/reset",
                (string name, HttpRequest request, UserAdministration administration, CancellationToken token) =>
                    administration.ResetAsync(name, BaseUrlOf(request), token).OrThrowAsync()
            )
            .WithSummary("Clear a user's password, and get a link with which they set another");

        var tokens = api.MapGroup("tokens").RequireAuthorization(Policies.Administrator);
        tokens
            .MapGet("", async (UserRepository repository, CancellationToken token) =>
                (await repository.AllAsync(token)).Select(account => account.Token?.Details).OfType<TokenDetails>()
            )
            .WithSummary("List the issued tokens");
        tokens
            .MapPost("", (NewToken wanted, Caller by, UserAdministration administration, CancellationToken token) =>
                administration.IssueTokenAsync(wanted, by, token).OrThrowAsync()
            )
            .WithSummary("Issue a token to a user, replacing any existing one");
        tokens
            .MapDelete("{name}", (string name, UserAdministration administration, CancellationToken token) =>
                administration.RevokeTokenAsync(name, token).OrThrowAsync()
            )
            .WithSummary("Revoke a user's token");
    }

    /// <summary>The portal's address as the caller sees it, for links that set a password.</summary>
    public static string BaseUrlOf(HttpRequest request) => $"{request.Scheme}://{request.Host}";
}
