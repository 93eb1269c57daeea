using System.Net.Http.Json;
using System.Security.Cryptography;
using CliWrap;
using Microsoft.AspNetCore.WebUtilities;
using Mpi.Cli.LocalServers;

namespace Mpi.EndToEndTests;

/// <summary>A real OpenID Connect provider on loopback: Debian's Glewlwyd, set up through its API.</summary>
internal sealed class GlewlwydServer : IAsyncDisposable
{
    private const string Schema = "/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3";
    private const string Modules = "/usr/lib/glewlwyd";

    private readonly ServerFolder folder = new(Directory.CreateTempSubdirectory("mpi-oidc-").FullName);
    private readonly Daemon daemon;
    private readonly CookieClient administrator;
    private readonly int port;

    private GlewlwydServer()
    {
        daemon = new Daemon("Glewlwyd", folder, "glewlwyd");
        port = folder.ChoosePort("port");
        administrator = new CookieClient(Url);
    }

    public string Issuer => $"{Url}/api/oidc";

    private string Url => $"http://127.0.0.1:{port}";

    private string Database => folder.PathOf("glewlwyd.db");

    public static async Task<GlewlwydServer> StartAsync()
    {
        var server = new GlewlwydServer();
        try
        {
            await Programs
                .Command("sqlite3", "-cmd", "pragma synchronous = off", server.Database)
                .WithStandardInputPipe(PipeSource.FromFile(Schema))
                .RunAsync("create Glewlwyd's database", TestTimeout.Token);
            await server.daemon.StartAsync(server.Configure, server.SignInAdministratorAsync, TestTimeout.Token);
            await server.EnableOpenIdConnectAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public Task AddClientAsync(string id, string secret, string redirectUrl) =>
        AddAsync(
            "client",
            new()
            {
                ["client_id"] = id,
                ["password"] = secret,
                ["confidential"] = true,
                ["redirect_uri"] = new JsonArray(redirectUrl),
                ["authorization_type"] = new JsonArray("code"),
                ["token_endpoint_auth_method"] = new JsonArray("client_secret_post"),
            }
        );

    public Task AddUserAsync(string name) =>
        AddAsync(
            "user",
            new()
            {
                ["username"] = name,
                ["password"] = CookieClient.Password,
                ["scope"] = new JsonArray("openid", "email"),
            }
        );

    /// <summary>The random subject that the provider gave the user at their first sign-in.</summary>
    public Task<string> SubjectOfAsync(string user) =>
        Programs
            .Command(
                "sqlite3",
                Database,
                $"select gposi_sub from gpo_subject_identifier where gposi_username = '{user}'"
            )
            .RunAsync("read the subject", TestTimeout.Token);

    /// <summary>
    /// Makes the calls of Glewlwyd's login page: signs the user in, gives their consent, and continues.
    /// </summary>
    /// <returns>The address to which the provider sends the browser back.</returns>
    public async Task<Uri> AuthorizeAsync(Uri authorizationRequest, string user, string client)
    {
        using var browser = new CookieClient(Url);
        var loginPage = (await browser.GetAsync(authorizationRequest)).Headers.Location!;
        var afterLogin = QueryHelpers.ParseQuery(loginPage.Query)["callback_url"];

        var credentials = new { username = user, password = CookieClient.Password };
        (await browser.PostAsJsonAsync("/api/auth", credentials)).EnsureSuccessStatusCode();
        var consent = new { scope = "openid email" };
        (await browser.PutAsJsonAsync($"/api/auth/grant/{client}", consent)).EnsureSuccessStatusCode();

        return (await browser.GetAsync($"{afterLogin}&g_continue")).Headers.Location!;
    }

    public async ValueTask DisposeAsync()
    {
        administrator.Dispose();
        await daemon.StopAsync(default);
        Directory.Delete(folder.FullPath, recursive: true);
    }

    private Command Configure()
    {
        folder.Write(
            "glewlwyd.conf",
            $$"""
            bind_address = "127.0.0.1"
            port = {{port}}
            external_url = "{{Url}}"
            api_prefix = "api"
            login_url = "login.html"
            log_mode = "console"
            cookie_secure = 0
            admin_scope = "g_admin"
            profile_scope = "g_profile"
            user_module_path = "{{Modules}}/user"
            client_module_path = "{{Modules}}/client"
            user_auth_scheme_module_path = "{{Modules}}/scheme"
            plugin_module_path = "{{Modules}}/plugin"
            database = { type = "sqlite3"; path = "{{Database}}"; }

            """
        );
        return Programs.Command("glewlwyd", "-c", folder.PathOf("glewlwyd.conf"));
    }

    /// <summary>
    /// Signs in with the account that a new database comes with. Returns false until the server listens.
    /// </summary>
    private async Task<bool> SignInAdministratorAsync(CancellationToken cancellationToken)
    {
        try
        {
            var credentials = new { username = "admin", password = "password" };
            return (
                await administrator.PostAsJsonAsync("/api/auth", credentials, cancellationToken)
            ).IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private async Task EnableOpenIdConnectAsync()
    {
        using var signingKey = RSA.Create(2048);
        var parameters = new JsonObject
        {
            ["iss"] = Issuer,
            ["jwt-type"] = "rsa",
            ["jwt-key-size"] = "256",
            ["key"] = signingKey.ExportRSAPrivateKeyPem(),
            ["cert"] = signingKey.ExportSubjectPublicKeyInfoPem(),
            ["auth-type-code-enabled"] = true,
            ["pkce-allowed"] = true,
            ["pkce-required"] = true,
            ["allowed-scope"] = new JsonArray("openid", "email"),
            ["subject-type"] = "public",
        };
        await AddAsync(
            "mod/plugin",
            new()
            {
                ["module"] = "oidc",
                ["name"] = "oidc",
                ["display_name"] = "OpenID Connect",
                ["parameters"] = parameters,
            }
        );
        await AddAsync("scope", new() { ["name"] = "email", ["password_required"] = true });
    }

    private async Task AddAsync(string kind, JsonObject item)
    {
        using var answer = await administrator.PostAsJsonAsync($"/api/{kind}", item);
        Assert.True(
            answer.IsSuccessStatusCode,
            $"Glewlwyd refused the {kind}: {await answer.Content.ReadAsStringAsync()}"
        );
    }
}
