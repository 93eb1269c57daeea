using Marten;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Mpi.Portal;

/// <param name="Id">The hash of the key in the cookie.</param>
internal sealed record SessionRow(string Id, DateTimeOffset Expires);

/// <summary>Signed-in browsers. Each has a row as well as a cookie, so that a copy of the cookie is useless after signing out.</summary>
/// <remarks>Not an <see cref="ITicketStore"/>, which keeps its key when someone else signs in on the same browser.</remarks>
internal sealed class Sessions(IDocumentStore store, UserRepository people, TimeProvider clock)
{
    public const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    public const string Cookie = "mpi-session";
    private const string StampItem = "stamp";
    private const string KeyItem = "key";

    private static readonly TimeSpan Life = TimeSpan.FromHours(12);

    public static AuthenticationProperties PropertiesFor(UserAccount person) =>
        new() { Items = { [StampItem] = person.Stamp, [KeyItem] = Secrets.New() } };

    public static async Task<Caller> BeginAsync(HttpContext http, UserAccount person)
    {
        // Anti-forgery tokens in the rest of this response must be made for the new name.
        http.User = person.ToCaller().ToPrincipal(Scheme);
        await http.SignInAsync(Scheme, http.User, PropertiesFor(person));
        return person.ToCaller();
    }

    public void Configure(CookieAuthenticationOptions options)
    {
        (options.LoginPath, options.AccessDeniedPath, options.ReturnUrlParameter) = (
            "/sign-in",
            "/denied",
            "returnUrl"
        );
        (options.Cookie.Name, options.ExpireTimeSpan, options.SlidingExpiration) = (Cookie, Life, false);
        options.Events.OnSigningIn = context =>
            ReplaceAsync(context.HttpContext, new(IdIn(context.Properties), clock.GetUtcNow() + Life));
        options.Events.OnSigningOut = context => ReplaceAsync(context.HttpContext, null);
        options.Events.OnValidatePrincipal = RefreshAsync;
        options.Events.OnRedirectToLogin = context => TurnAway(context, context.HttpContext.ChallengeAsync);
        options.Events.OnRedirectToAccessDenied = context => TurnAway(context, context.HttpContext.ForbidAsync);
    }

    private static string IdIn(AuthenticationProperties properties) => Secrets.HashOf(properties.GetString(KeyItem)!);

    private static Task TurnAway(RedirectContext<CookieAuthenticationOptions> context, Func<string, Task> byScheme)
    {
        if (context.Request.IsForApi())
            return byScheme(TokenHandler.Name);

        context.Response.Redirect(context.RedirectUri);
        return Task.CompletedTask;
    }

    /// <summary>Ends the browser's present session, if it has one, and any that have expired.</summary>
    private async Task ReplaceAsync(HttpContext http, SessionRow? next)
    {
        var now = clock.GetUtcNow();
        await using var session = store.LightweightSession();
        session.DeleteWhere<SessionRow>(row => row.Expires < now);
        if (http.Features.Get<SessionRow>() is { } present)
            session.Delete(present);
        if (next is not null)
            session.Store(next);
        await session.SaveChangesAsync();
    }

    /// <summary>The person is read at every request, so that a change of roles or a disabling holds at once.</summary>
    private async Task RefreshAsync(CookieValidatePrincipalContext context)
    {
        var http = context.HttpContext;
        await using var session = store.QuerySession();
        if (
            await session.LoadAsync<SessionRow>(IdIn(context.Properties), http.RequestAborted) is { } row
            && await people.CalledAsync(context.Principal?.Identity?.Name ?? "", http.RequestAborted)
                is { Disabled: false } person
            && person.Stamp == context.Properties.GetString(StampItem)
        )
        {
            http.Features.Set(row);
            context.ReplacePrincipal(person.ToCaller().ToPrincipal(Scheme));
        }
        else
        {
            context.RejectPrincipal();
        }
    }
}
