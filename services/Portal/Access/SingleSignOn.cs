using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>Optional OpenID Connect. The provider only proves who someone is: their name and roles are those of their account.</summary>
internal sealed partial class SingleSignOn(Settings settings)
{
    public const string Path = "/sign-in/oidc";
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    private readonly Uri? authority = settings.Url("MPI_OIDC_AUTHORITY", "https", "http");
    private readonly string claim = settings.Optional("MPI_OIDC_CLAIM") ?? "sub";

    public bool IsOffered => authority is not null;

    public void AddTo(AuthenticationBuilder authentication)
    {
        if (authority is null)
            return;
        if (authority is { Scheme: "http", IsLoopback: false })
            throw new SettingException("Set MPI_OIDC_AUTHORITY to a URL that starts with https://.");

        var client = settings.Required("MPI_OIDC_CLIENT_ID", "the portal's client id at the provider");
        var secret = settings.Required("MPI_OIDC_CLIENT_SECRET", "the portal's client secret at the provider");
        authentication.AddOpenIdConnect(Scheme, options =>
        {
            (options.Authority, options.RequireHttpsMetadata) = (authority.OriginalString, !authority.IsLoopback);
            (options.ClientId, options.ClientSecret) = (client, secret);
            (options.SignInScheme, options.CallbackPath, options.MapInboundClaims) = (
                Sessions.Scheme,
                $"{Path}/callback",
                false
            );
            (options.RemoteSignOutPath, options.SignedOutCallbackPath) = (PathString.Empty, PathString.Empty);
            options.Scope.Add("email");

            // The code comes back in a redirect, not a cross-site post, so these cookies need not be sent with one.
            (options.ResponseType, options.ResponseMode) = ("code", "query");
            foreach (var cookie in new[] { options.NonceCookie, options.CorrelationCookie })
                (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);

            options.Events.OnTicketReceived = AdmitAsync;
            options.Events.OnRemoteFailure = context => Deny(context, context.Failure?.Message);
        });
    }

    public void Map(WebApplication app)
    {
        if (IsOffered)
        {
            app.MapGet(Path, (string? returnUrl) =>
                    Results.Challenge(new() { RedirectUri = Accounts.LocalUrl(returnUrl) }, [Scheme])
                )
                .AllowAnonymous()
                .ExcludeFromDescription();
        }
    }

    private static Task Deny(HandleRequestContext<RemoteAuthenticationOptions> context, string? cause)
    {
        var logger = context.HttpContext.RequestServices.GetRequiredService<ILogger<SingleSignOn>>();
        LogDenied(logger, Names.Printable(cause ?? ""));
        context.Response.Redirect("/denied");
        context.HandleResponse();
        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in through OpenID Connect was refused: {Cause}")]
    private static partial void LogDenied(ILogger logger, string cause);

    private async Task AdmitAsync(TicketReceivedContext context)
    {
        var (http, subject) = (context.HttpContext, context.Principal?.FindFirstValue(claim));

        // At many providers anyone can type any address into their profile.
        if (claim == "email" && !Names.Match(context.Principal?.FindFirstValue("email_verified"), "true"))
        {
            await Deny(context, $"The provider has not verified {subject}.");
        }
        else if (
            subject is null
            || await http
                .RequestServices.GetRequiredService<UserRepository>()
                .EnabledAsync(known => known.Subject == subject, http.RequestAborted)
                is not { } person
        )
        {
            await Deny(context, $"No enabled account has the subject \"{subject}\" (claim {claim}).");
        }
        else
        {
            (context.Principal, context.Properties) = (
                person.ToCaller().ToPrincipal(Sessions.Scheme),
                Sessions.PropertiesFor(person)
            );
        }
    }
}
