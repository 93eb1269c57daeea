using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>
/// Optional sign-in through OpenID Connect. The provider only proves the user's identity; their name and roles come
/// from their portal account.
/// </summary>
internal sealed partial class SingleSignOn(Settings settings)
{
    public const string Path = "/sign-in/oidc";
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    private readonly Uri? authority = settings.Url("MPI_OIDC_AUTHORITY", "https", "http");
    private readonly string subjectClaim = settings.Optional("MPI_OIDC_CLAIM") ?? "sub";

    public bool IsEnabled => authority is not null;

    public void AddTo(AuthenticationBuilder authentication)
    {
        if (authority is null)
            return;
        if (authority is { Scheme: "http", IsLoopback: false })
            throw new SettingException("Set MPI_OIDC_AUTHORITY to a URL that starts with https://.");

        var clientId = settings.Required("MPI_OIDC_CLIENT_ID", "the portal's client id at the provider");
        var clientSecret = settings.Required("MPI_OIDC_CLIENT_SECRET", "the portal's client secret at the provider");
        authentication.AddOpenIdConnect(Scheme, options =>
        {
            options.Authority = authority.OriginalString;
            options.RequireHttpsMetadata = !authority.IsLoopback;
            options.ClientId = clientId;
            options.ClientSecret = clientSecret;
            options.SignInScheme = Sessions.Scheme;
            options.CallbackPath = $"{Path}/callback";
            options.MapInboundClaims = false;
            options.RemoteSignOutPath = PathString.Empty;
            options.SignedOutCallbackPath = PathString.Empty;
            options.Scope.Add("email");

            // The authorisation code comes back in a redirect rather than a cross-site POST, so SameSite=Lax is enough
            // for the nonce and correlation cookies.
            options.ResponseType = "code";
            options.ResponseMode = "query";
            foreach (var cookie in new[] { options.NonceCookie, options.CorrelationCookie })
            {
                cookie.SameSite = SameSiteMode.Lax;
                cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
            }

            options.Events.OnTicketReceived = MapToAccountAsync;
            options.Events.OnRemoteFailure = context => Deny(context, context.Failure?.Message);
        });
    }

    public void Map(WebApplication app)
    {
        if (IsEnabled)
        {
            app.MapGet(Path, (string? returnUrl) =>
                    Results.Challenge(new() { RedirectUri = Accounts.LocalUrl(returnUrl) }, [Scheme])
                )
                .AllowAnonymous()
                .ExcludeFromDescription();
        }
    }

    /// <summary>
    /// Microsoft Entra ID sends no <c>email_verified</c>. Its equivalent is <c>xms_edov</c>, "email domain owner
    /// verified".
    /// </summary>
    private static bool HasVerifiedEmail(ClaimsPrincipal? person)
    {
        var verified = person?.FindFirstValue("email_verified") ?? person?.FindFirstValue("xms_edov");
        return Names.Match(verified, "true") || verified == "1";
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

    /// <summary>
    /// Replaces the provider's identity with the portal account that has its subject, or denies the sign-in.
    /// </summary>
    private async Task MapToAccountAsync(TicketReceivedContext context)
    {
        var http = context.HttpContext;
        var subject = context.Principal?.FindFirstValue(subjectClaim);

        // Many providers let anyone put any email address in their profile, so only a verified one is trusted.
        if (subjectClaim == "email" && !HasVerifiedEmail(context.Principal))
        {
            await Deny(context, $"The provider has not verified {subject}.");
            return;
        }

        var users = http.RequestServices.GetRequiredService<UserRepository>();
        var account = subject is null
            ? null
            : await users.FindEnabledAsync(known => known.Subject == subject, http.RequestAborted);
        if (account is null)
        {
            await Deny(context, $"No enabled account has the subject \"{subject}\" (claim {subjectClaim}).");
            return;
        }

        context.Principal = account.ToCaller().ToPrincipal(Sessions.Scheme);
        context.Properties = Sessions.PropertiesFor(account);
    }
}
