using Microsoft.AspNetCore.Authentication;

namespace Mpi.Portal;

/// <summary>
/// Makes a signed-in member of staff the administrator for a short time, once they have entered the administrator's
/// token. No role or password is enough to manage users, or an operator could create an approver for themselves.
/// </summary>
/// <remarks>The grant is kept in the session's encrypted cookie, so it ends with the session.</remarks>
internal sealed class AdministratorSignIn(AdministratorToken administrator, TimeProvider clock)
{
    public const string Path = "/sign-in/administrator";
    private const string TokenHashItem = "administrator";
    private const string ExpiryItem = "administrator-until";

    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(15);

    public static Task EndAsync(HttpContext http) =>
        Sessions.ReissueAsync(http, properties => properties.SetString(TokenHashItem, null));

    /// <summary>Whether a session has the grant. Replacing the administrator's token ends every grant.</summary>
    public bool IsGrantedIn(AuthenticationProperties session) =>
        session.GetString(TokenHashItem) == administrator.Hash
        && long.TryParse(session.GetString(ExpiryItem), out var expiry)
        && clock.GetUtcNow().ToUnixTimeSeconds() < expiry;

    public async Task<Result<Done>> BeginAsync(HttpContext http, Caller caller, string token)
    {
        caller.RequireStaff();
        if (Secrets.HashOf(token) != administrator.Hash)
            return new Refusal("That is not the administrator's token.");

        var expiry = clock.GetUtcNow() + Lifetime;
        await Sessions.ReissueAsync(http, properties =>
        {
            properties.SetString(TokenHashItem, administrator.Hash);
            properties.SetString(ExpiryItem, $"{expiry.ToUnixTimeSeconds()}");
        });
        return new Done();
    }
}
