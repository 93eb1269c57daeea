using Marten;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;

namespace Mpi.Portal;

/// <summary>The server-side record of one signed-in browser.</summary>
/// <param name="Id">The hash of the key in the cookie.</param>
internal sealed record SessionRow(string Id, DateTimeOffset Expires);

/// <summary>
/// Manages browser sessions. Each session has a database row as well as a cookie, so that a copied cookie stops working
/// when the user signs out.
/// </summary>
/// <remarks>
/// This is not an <see cref="ITicketStore"/>, because a ticket store keeps the same session key when another user signs
/// in on the same browser.
/// </remarks>
internal sealed class Sessions(
    IDocumentStore store,
    UserRepository users,
    AdministratorSignIn administratorSignIn,
    TimeProvider clock
)
{
    public const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    public const string Cookie = "mpi-session";
    private const string StampItem = "stamp";
    private const string KeyItem = "key";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    public static AuthenticationProperties PropertiesFor(UserAccount account) =>
        new() { Items = { [StampItem] = account.Stamp, [KeyItem] = Secrets.New() } };

    public static async Task<Caller> BeginAsync(HttpContext http, UserAccount account)
    {
        // Anti-forgery tokens in the rest of this response must be made for the new name.
        http.User = account.ToCaller().ToPrincipal(Scheme);
        await http.SignInAsync(Scheme, http.User, PropertiesFor(account));
        return account.ToCaller();
    }

    /// <summary>
    /// Replaces the browser's session with a changed one that expires at the same time. The key changes too, so that a
    /// copy of the old cookie stops working.
    /// </summary>
    public static async Task ReissueAsync(HttpContext http, Action<AuthenticationProperties> change)
    {
        if ((await http.AuthenticateAsync(Scheme)).Ticket is not { } current)
            throw ProblemException.Denied("Sign in with a browser first.");

        var properties = current.Properties.Clone();
        properties.SetString(KeyItem, Secrets.New());
        change(properties);
        await http.SignInAsync(Scheme, current.Principal, properties);
    }

    public void Configure(CookieAuthenticationOptions options)
    {
        options.LoginPath = "/sign-in";
        options.AccessDeniedPath = "/denied";
        options.ReturnUrlParameter = "returnUrl";
        options.Cookie.Name = Cookie;
        options.ExpireTimeSpan = Lifetime;
        options.SlidingExpiration = false;
        options.Events.OnSigningIn = context =>
            ReplaceSessionAsync(
                context.HttpContext,
                new(SessionIdOf(context.Properties), clock.GetUtcNow() + Lifetime)
            );
        options.Events.OnSigningOut = context => ReplaceSessionAsync(context.HttpContext, next: null);
        options.Events.OnValidatePrincipal = ValidatePrincipalAsync;
        options.Events.OnRedirectToLogin = context => RedirectUnlessApi(context, context.HttpContext.ChallengeAsync);
        options.Events.OnRedirectToAccessDenied = context =>
        {
            if (LacksOnlyAdministratorToken(context.HttpContext))
                context.RedirectUri = AdministratorSignIn.Path;
            return RedirectUnlessApi(context, context.HttpContext.ForbidAsync);
        };
    }

    private static bool LacksOnlyAdministratorToken(HttpContext http) =>
        Caller.From(http.User) is { IsStaff: true }
        && http.GetEndpoint()?.Metadata.GetMetadata<IAuthorizeData>()?.Policy == Policies.Administrator;

    private static string SessionIdOf(AuthenticationProperties properties) =>
        Secrets.HashOf(properties.GetString(KeyItem)!);

    /// <summary>Redirects a browser. An API request gets the bearer scheme's 401 or 403 response instead.</summary>
    private static Task RedirectUnlessApi(
        RedirectContext<CookieAuthenticationOptions> context,
        Func<string, Task> respondWithScheme
    )
    {
        if (context.Request.IsForApi())
            return respondWithScheme(TokenHandler.Name);

        context.Response.Redirect(context.RedirectUri);
        return Task.CompletedTask;
    }

    /// <summary>
    /// Deletes the browser's current session and all expired sessions, then stores the next session, if any.
    /// </summary>
    private async Task ReplaceSessionAsync(HttpContext http, SessionRow? next)
    {
        var now = clock.GetUtcNow();
        await using var session = store.LightweightSession();
        session.DeleteWhere<SessionRow>(row => row.Expires < now);
        if (http.Features.Get<SessionRow>() is { } current)
            session.Delete(current);
        if (next is not null)
            session.Store(next);
        await session.SaveChangesAsync();
    }

    /// <summary>
    /// Reloads the user on every request, so that changing their roles or disabling them takes effect immediately.
    /// </summary>
    private async Task ValidatePrincipalAsync(CookieValidatePrincipalContext context)
    {
        var http = context.HttpContext;
        await using var session = store.QuerySession();
        var row = await session.LoadAsync<SessionRow>(SessionIdOf(context.Properties), http.RequestAborted);
        if (row is null)
        {
            context.RejectPrincipal();
            return;
        }

        var account = await users.FindByNameAsync(context.Principal?.Identity?.Name ?? "", http.RequestAborted);
        if (account is not { Disabled: false } || account.Stamp != context.Properties.GetString(StampItem))
        {
            context.RejectPrincipal();
            return;
        }

        http.Features.Set(row);
        var caller = account.ToCaller();
        var administers = caller.IsStaff && administratorSignIn.IsGrantedIn(context.Properties);
        context.ReplacePrincipal((caller with { Administers = administers }).ToPrincipal(Scheme));
    }
}
