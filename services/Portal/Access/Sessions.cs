using Marten;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Mpi.Portal;

/// <param name="Id">The hash of the key in the cookie.</param>
internal sealed record SessionRow(string Id, byte[] Ticket, DateTimeOffset Expires);

/// <summary>Signed-in browsers. They are kept here and not in the cookie, so that a copy of it is useless after signing out.</summary>
internal sealed class Sessions(IDocumentStore store, People people, TimeProvider clock) : ITicketStore
{
    public const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    public const string Cookie = "mpi-session";
    private const string StampItem = "stamp";

    public static AuthenticationProperties Stamped(AuthenticationProperties properties, Person person)
    {
        properties.Items[StampItem] = person.Stamp;
        return properties;
    }

    public static async Task<Caller> BeginAsync(HttpContext http, Person person)
    {
        // Anti-forgery tokens in the rest of this response must be made for the new name.
        http.User = person.ToCaller().ToPrincipal(Scheme);
        await http.SignInAsync(Scheme, http.User, Stamped(new AuthenticationProperties(), person));
        return person.ToCaller();
    }

    public void Configure(CookieAuthenticationOptions options)
    {
        (options.LoginPath, options.AccessDeniedPath, options.ReturnUrlParameter) = ("/sign-in", "/denied", "returnUrl");
        (options.Cookie.Name, options.SessionStore) = (Cookie, this);
        (options.ExpireTimeSpan, options.SlidingExpiration) = (TimeSpan.FromHours(12), false);
        options.Events.OnValidatePrincipal = RefreshAsync;
        options.Events.OnRedirectToLogin = context => TurnAway(context, context.HttpContext.ChallengeAsync);
        options.Events.OnRedirectToAccessDenied = context => TurnAway(context, context.HttpContext.ForbidAsync);
    }

    public async Task<string> StoreAsync(AuthenticationTicket ticket)
    {
        var key = Secrets.New();
        await RenewAsync(key, ticket);
        return key;
    }

    public async Task RenewAsync(string key, AuthenticationTicket ticket)
    {
        var now = clock.GetUtcNow();
        await using var session = store.LightweightSession();
        session.DeleteWhere<SessionRow>(row => row.Expires < now);
        session.Store(new SessionRow(Secrets.HashOf(key), TicketSerializer.Default.Serialize(ticket), ticket.Properties.ExpiresUtc!.Value));
        await session.SaveChangesAsync();
    }

    public async Task<AuthenticationTicket?> RetrieveAsync(string key)
    {
        await using var session = store.QuerySession();
        return await session.LoadAsync<SessionRow>(Secrets.HashOf(key)) is { } row ? TicketSerializer.Default.Deserialize(row.Ticket) : null;
    }

    public async Task RemoveAsync(string key)
    {
        await using var session = store.LightweightSession();
        session.Delete<SessionRow>(Secrets.HashOf(key));
        await session.SaveChangesAsync();
    }

    private static Task TurnAway(RedirectContext<CookieAuthenticationOptions> context, Func<string, Task> byScheme)
    {
        if (context.Request.IsForApi())
            return byScheme(TokenHandler.Name);

        context.Response.Redirect(context.RedirectUri);
        return Task.CompletedTask;
    }

    /// <summary>The person is read at every request, so that a change of roles or a disabling holds at once.</summary>
    private async Task RefreshAsync(CookieValidatePrincipalContext context)
    {
        var person = await people.CalledAsync(context.Principal?.Identity?.Name ?? "", context.HttpContext.RequestAborted);
        if (person is { Disabled: false } && person.Stamp == context.Properties.GetString(StampItem))
        {
            context.ReplacePrincipal(person.ToCaller().ToPrincipal(Scheme));
            return;
        }

        context.RejectPrincipal();
        await context.HttpContext.SignOutAsync(Scheme);
    }
}
