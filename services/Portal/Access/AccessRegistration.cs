using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>Registers authentication, authorisation and the storage of accounts, sessions and keys.</summary>
internal static class AccessRegistration
{
    /// <summary>
    /// The PostgreSQL schema for data that must survive a rebuild. It is separate from the portal's own schema, which
    /// can be dropped and rebuilt from messages.
    /// </summary>
    public const string Schema = "access";

    /// <summary>The default scheme, which forwards each request to the bearer token or the cookie scheme.</summary>
    private const string TokenOrCookieScheme = "Either";

    public static void ConfigureAccessDocuments(this Marten.StoreOptions options)
    {
        options.Schema.For<UserAccount>().DocumentAlias("person").DatabaseSchemaName(Schema);
        options.Schema.For<SessionRow>().DocumentAlias("session").DatabaseSchemaName(Schema);
        options.Schema.For<KeyRow>().DocumentAlias("key").DatabaseSchemaName(Schema);
        options.Schema.For<VerificationRun>().DocumentAlias("verification").DatabaseSchemaName(Schema);
    }

    public static IServiceCollection AddAccess(this IServiceCollection services, Settings settings)
    {
        var singleSignOn = new SingleSignOn(settings);
        services
            .AddSingleton(AdministratorToken.From(settings))
            .AddSingleton(singleSignOn)
            .AddSingleton<UserRepository>()
            .AddSingleton<PasswordAttempts>()
            .AddSingleton<Accounts>()
            .AddSingleton<AdministratorSignIn>()
            .AddSingleton<UserAdministration>()
            .AddSingleton<Sessions>()
            .AddSingleton<KeyRing>()
            .AddSingleton<IPasswordHasher<UserAccount>, PasswordHasher<UserAccount>>()
            .Configure<PasswordHasherOptions>(hashing => hashing.IterationCount = 220_000);

        // Fail at start-up if the secret key is missing.
        KeyRing.ReadSecret(settings);
        services.AddDataProtection().SetApplicationName("mpi-portal");
        services
            .AddOptions<KeyManagementOptions>()
            .Configure<KeyRing>(
                (keys, ring) =>
                {
                    keys.XmlRepository = ring;

                    // KeyRing encrypts the keys itself.
                    keys.XmlEncryptor = new NullXmlEncryptor();
                }
            );

        var authentication = services
            .AddAuthentication(TokenOrCookieScheme)
            .AddPolicyScheme(TokenOrCookieScheme, displayName: null, options =>
                options.ForwardDefaultSelector = http => SchemeFor(http.Request)
            )
            .AddScheme<AuthenticationSchemeOptions, TokenHandler>(TokenHandler.Name, null)
            .AddCookie(Sessions.Scheme);
        singleSignOn.AddTo(authentication);
        services
            .AddOptions<CookieAuthenticationOptions>(Sessions.Scheme)
            .Configure<Sessions>((cookie, sessions) => sessions.Configure(cookie));

        return services
            .AddAuthorization(Policies.Configure)
            .AddRateLimits(settings)
            .AddAntiforgery(forms =>
            {
                forms.Cookie.Name = "mpi-form";
                forms.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
            });
    }

    public static void UseAccess(this WebApplication app)
    {
        app.UseRouting()
            .UseAuthentication()
            .UseAuthorization()
            .UseRateLimiter()
            .UseAntiforgery()
            .Use(BrowserSecurity.RequireAntiforgeryTokenAsync);
        app.Services.GetRequiredService<SingleSignOn>().Map(app);
    }

    /// <summary>
    /// Chooses the authentication scheme. The API accepts a session cookie for reading, so that pages can link to it.
    /// It never accepts one for a change, which prevents cross-site request forgery.
    /// </summary>
    private static string SchemeFor(HttpRequest request)
    {
        if (TokenHandler.ReadBearerToken(request) is not null)
            return TokenHandler.Name;
        if (!request.IsForApi())
            return Sessions.Scheme;

        var readsWithCookie = request.IsReadOnly() && request.Cookies.ContainsKey(Sessions.Cookie);
        return readsWithCookie ? Sessions.Scheme : TokenHandler.Name;
    }
}
