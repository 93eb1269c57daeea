using System.Net;
using System.Text.RegularExpressions;

namespace Mpi.EndToEndTests;

/// <summary>
/// Keeps cookies and fills in forms as a browser does, but follows no redirect, so that a test sees each answer.
/// </summary>
internal sealed partial class CookieClient : HttpClient
{
    public const string Password = "four words nobody guesses";

    private readonly CookieContainer cookies;

    public CookieClient(string url, string? token = null)
        : this(url, new CookieContainer()) =>
        DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);

    private CookieClient(string url, CookieContainer cookies)
        : base(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseProxy = false,
                CookieContainer = cookies,
            }
        ) => (BaseAddress, this.cookies) = (new Uri(url), cookies);

    /// <summary>Adds a user, who follows the link, sets <see cref="Password"/> and is then signed in.</summary>
    public static async Task<CookieClient> SignUpAsync(TestPlatform platform, params string[] user)
    {
        var client = new CookieClient(platform.Url);
        var link = (string)(await platform.JsonAsync(["user", "add", .. user]))["link"]!;
        Assert.Equal(
            HttpStatusCode.Redirect,
            (await client.SubmitAsync(link, $"password={Password}&again={Password}")).StatusCode
        );
        return client;
    }

    /// <summary>Another client with a copy of this one's cookies.</summary>
    public CookieClient CopyFor(string url)
    {
        var copy = new CookieContainer();
        foreach (Cookie cookie in cookies.GetAllCookies())
            copy.Add(new Uri(url), new Cookie(cookie.Name, cookie.Value, cookie.Path));
        return new CookieClient(url, copy);
    }

    public Task<HttpResponseMessage> PostFormAsync(string path, string fields) =>
        PostAsync(path, new StringContent(fields, null, "application/x-www-form-urlencoded"));

    public async Task<HttpResponseMessage> SubmitAsync(string path, string fields = "")
    {
        var token = FormToken().Match(await GetStringAsync("/sign-in")).Groups[1].Value;
        return await PostFormAsync(path, $"__RequestVerificationToken={token}&{fields}");
    }

    public Task<HttpResponseMessage> SignInAsync(string name, string password = Password) =>
        SubmitAsync("/sign-in", $"name={name}&password={password}");

    /// <returns>The name and roles by which the portal knows this client, or null.</returns>
    public async Task<string?> CurrentUserAsync()
    {
        using var answer = await GetAsync("/api/v1/me");
        var me = JsonNode.Parse(await answer.Content.ReadAsStringAsync())!;
        return answer.StatusCode == HttpStatusCode.Unauthorized
            ? null
            : $"{me["name"]}: {string.Join(' ', me["roles"]!.AsArray())}";
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\"[^>]*value=\"([^\"]+)\"")]
    private static partial Regex FormToken();
}
