using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;

namespace Mpi.Portal;

internal static class AccessRegistration
{
    /// <summary>Apart from the portal's own schema, all of which can be thrown away and rebuilt.</summary>
    public const string Schema = "access";

    private const string Either = nameof(Either);

    public static void StoreAccess(this Marten.StoreOptions options)
    {
        options.Schema.For<UserAccount>().DocumentAlias("person").DatabaseSchemaName(Schema);
        options.Schema.For<SessionRow>().DocumentAlias("session").DatabaseSchemaName(Schema);
        options.Schema.For<KeyRow>().DocumentAlias("key").DatabaseSchemaName(Schema);
    }

    public static IServiceCollection AddAccess(this IServiceCollection services, Settings settings)
    {
        var singleSignOn = new SingleSignOn(settings);
        services
            .AddSingleton(FirstToken.From(settings))
            .AddSingleton(singleSignOn)
            .AddSingleton<UserRepository>()
            .AddSingleton<Accounts>()
            .AddSingleton<UserAdministration>()
            .AddSingleton<Sessions>()
            .AddSingleton<KeyRing>()
            .AddSingleton<IPasswordHasher<UserAccount>, PasswordHasher<UserAccount>>()
            .Configure<PasswordHasherOptions>(hashing => hashing.IterationCount = 220_000);

        // The ring encrypts the keys itself.
        KeyRing.SecretIn(settings);
        services.AddDataProtection().SetApplicationName("mpi-portal");
        services
            .AddOptions<KeyManagementOptions>()
            .Configure<KeyRing>(
                (keys, ring) => (keys.XmlRepository, keys.XmlEncryptor) = (ring, new NullXmlEncryptor())
            );

        singleSignOn.AddTo(
            services
                .AddAuthentication(Either)
                .AddPolicyScheme(Either, null, either =>
                    either.ForwardDefaultSelector = http => SchemeFor(http.Request)
                )
                .AddScheme<AuthenticationSchemeOptions, TokenHandler>(TokenHandler.Name, null)
                .AddCookie(Sessions.Scheme)
        );
        services
            .AddOptions<CookieAuthenticationOptions>(Sessions.Scheme)
            .Configure<Sessions>((cookie, all) => all.Configure(cookie));

        return services
            .AddAuthorization(Policies.Configure)
            .AddRateLimits(settings)
            .AddAntiforgery(forms =>
                (forms.Cookie.Name, forms.Cookie.SecurePolicy) = ("mpi-form", CookieSecurePolicy.SameAsRequest)
            );
    }

    public static void UseAccess(this WebApplication app)
    {
        app.UseRouting()
            .UseAuthentication()
            .UseAuthorization()
            .UseRateLimiter()
            .UseAntiforgery()
            .Use(BrowserSecurity.RefuseForgeriesAsync);
        app.Services.GetRequiredService<SingleSignOn>().Map(app);
    }

    /// <summary>A page may link to the API, but a cookie changes nothing there, so no other site can make a browser do so.</summary>
    private static string SchemeFor(HttpRequest request) =>
        TokenHandler.SecretIn(request) is not null
        || (request.IsForApi() && !(request.OnlyReads() && request.Cookies.ContainsKey(Sessions.Cookie)))
            ? TokenHandler.Name
            : Sessions.Scheme;
}
