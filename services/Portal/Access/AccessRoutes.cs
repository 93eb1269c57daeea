namespace Mpi.Portal;

internal static class AccessRoutes
{
    public static void MapAccess(this RouteGroupBuilder root)
    {
        var api = root.MapGroup("").WithTags("Access");
        api.MapGet("me", (Caller caller) => caller)
            .RequireAuthorization(Policies.SignedIn)
            .WithSummary("Who the caller is");
        api.MapPost("passwords", async (NewPassword chosen, Accounts accounts, CancellationToken token) =>
                (await accounts.SpendLinkAsync(chosen.Code, chosen.Password, token).OrRefusedAsync()).ToDetails()
            )
            .AllowAnonymous()
            .RequireRateLimiting(RateLimits.SignIn)
            .WithSummary("Set a password with the code of a one-time link");

        var users = api.MapGroup("users").RequireAuthorization(Policies.Administrator);
        users
            .MapGet("", async (UserRepository people, CancellationToken token) =>
                (await people.AllAsync(token)).ConvertAll(p => p.ToDetails())
            )
            .WithSummary("Everyone who has an account");
        users
            .MapPost(
                "",
                (NewUser user, HttpRequest request, UserAdministration administration, CancellationToken token) =>
                    administration.AddAsync(user, SiteOf(request), token).OrRefusedAsync()
            )
            .WithSummary("Add a person, and get the link with which they set a password");
        users
            .MapPatch(
                "{name}",
                (string name, UserChange change, UserAdministration administration, CancellationToken token) =>
                    administration.ChangeAsync(name, change, token).OrRefusedAsync()
            )
            .WithSummary("Change a person's roles or subject, or disable or enable them");
        users
            .MapPost(
                "{name}/reset",
                (string name, HttpRequest request, UserAdministration administration, CancellationToken token) =>
                    administration.ResetAsync(name, SiteOf(request), token).OrRefusedAsync()
            )
            .WithSummary("End a person's password, and get a link with which they set another");

        var tokens = api.MapGroup("tokens").RequireAuthorization(Policies.Administrator);
        tokens
            .MapGet("", async (UserRepository people, CancellationToken token) =>
                (await people.AllAsync(token)).Select(person => person.Token?.Details).OfType<TokenDetails>()
            )
            .WithSummary("Who has a token");
        tokens
            .MapPost("", (NewToken wanted, Caller by, UserAdministration administration, CancellationToken token) =>
                administration.IssueAsync(wanted, by, token).OrRefusedAsync()
            )
            .WithSummary("Give a person a token, in place of any they had");
        tokens
            .MapDelete("{name}", (string name, UserAdministration administration, CancellationToken token) =>
                administration.RevokeAsync(name, token).OrRefusedAsync()
            )
            .WithSummary("Revoke a person's token");
    }

    private static string SiteOf(HttpRequest request) => $"{request.Scheme}://{request.Host}";
}
