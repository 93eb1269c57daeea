using System.Net;
using Mpi.Hosting;
using Mpi.Portal;

namespace Mpi.EndToEndTests;

/// <summary>Tests passwords, sessions, tokens and rate limits.</summary>
public sealed class SignInTests(SharedServers servers)
{
    private const string AnotherPassword = "another long enough password";

    [Theory]
    [InlineData("/operator?a=b", "/operator?a=b")]
    [InlineData("https://elsewhere.example/", "/")]
    [InlineData("//elsewhere.example/", "/")]
    [InlineData("/\\elsewhere.example/", "/")]
    [InlineData("/\t/elsewhere.example/", "/")]
    public void Signing_in_leads_only_to_this_site(string requested, string expected) =>
        Assert.Equal(expected, Accounts.LocalUrl(requested));

    [Fact]
    public async Task An_account_is_secure_from_its_invitation_link_until_it_is_disabled()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_SIGN_INS_PER_MINUTE"] = "1000";
        await platform.StartAsync();
        using CookieClient first = new(platform.Url),
            second = new(platform.Url);

        var link = (string)(await platform.JsonAsync("user", "add", "Carol", "--role", "operator"))["link"]!;
        (await platform.TryRunAsync("user", "add", "CAROL", "--role", "approver")).AssertRefused(
            "already someone called Carol"
        );
        (await platform.TryRunAsync("user", "add", "dan", "--role", "manager")).AssertRefused("Name a manager");
        await AssertResponseContainsAsync("name or the password is wrong", first.SignInAsync("Carol", ""));
        await AssertResponseContainsAsync(
            "15 to 256 characters",
            first.SubmitAsync(link, "password=fourteen chars&again=fourteen chars")
        );
        await first.SubmitAsync(link, $"password={CookieClient.Password}&again={CookieClient.Password}");
        Assert.Equal("Carol: operator", await first.CurrentUserAsync());
        await AssertResponseContainsAsync(
            "has been used",
            second.SubmitAsync(link, $"password={AnotherPassword}&again={AnotherPassword}")
        );

        // A token acts as its user, under the same name, and cannot have a role that the user lacks.
        (await platform.TryRunAsync("token", "issue", "carol", "--role", "approver")).AssertRefused("and no others");
        var token = (string)(await platform.JsonAsync("token", "issue", "carol"))["token"]!;
        using var tokenClient = new CookieClient(platform.Url, token);
        Assert.Equal("Carol: operator", await tokenClient.CurrentUserAsync());
        await platform.MpiAsync("user", "roles", "carol", "--role", "auditor");
        Assert.Equal(
            ("Carol: auditor", "Carol: "),
            (await first.CurrentUserAsync(), await tokenClient.CurrentUserAsync())
        );
        await platform.MpiAsync("user", "roles", "carol", "--role", "operator");
        var stored = string.Concat(
            await Sql.ColumnAsync(platform.OwnerConnectionString, "select data from access.mt_doc_person")
        );
        Assert.All([token, CookieClient.Password], secret => Assert.DoesNotContain(secret, stored));

        // Another site can make a browser send its cookies, but not the form's token.
        Assert.Equal(HttpStatusCode.BadRequest, (await first.PostFormAsync("/sign-out", "")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await first.PostAsync("/api/v1/retries", null)).StatusCode);

        var cookie = (await second.SignInAsync("carol"))
            .Headers.GetValues("Set-Cookie")
            .Single(set => set.Contains(Sessions.Cookie));
        Assert.EndsWith("samesite=lax; httponly", cookie);
        using var copy = second.CopyFor(platform.Url);
        await second.SubmitAsync("/sign-out");
        Assert.Equal((null, "Carol: operator"), (await copy.CurrentUserAsync(), await first.CurrentUserAsync()));

        await second.SignInAsync("carol");
        await first.SubmitAsync(
            "/set-password",
            $"current={CookieClient.Password}&password={AnotherPassword}&again={AnotherPassword}"
        );
        Assert.Equal((null, "Carol: operator"), (await second.CurrentUserAsync(), await first.CurrentUserAsync()));

        // Session fixation: a copied cookie must not gain the session of the next person to sign in with that browser.
        using var other = await CookieClient.SignUpAsync(platform, "dan", "--role", "auditor");
        using var planted = other.CopyFor(platform.Url);
        await planted.SignInAsync("carol", AnotherPassword);
        Assert.Equal((null, "Carol: operator"), (await other.CurrentUserAsync(), await planted.CurrentUserAsync()));

        await AssertSessionWorksOnSecondReplicaAsync(platform, first);

        await platform.MpiAsync("user", "disable", "carol");
        Assert.Equal((null, null), (await first.CurrentUserAsync(), await tokenClient.CurrentUserAsync()));
        await platform.MpiAsync("user", "enable", "carol");
        await AssertResponseContainsAsync("name or the password is wrong", first.SignInAsync("Carol", AnotherPassword));

        link = (string)(await platform.JsonAsync("user", "reset", "carol"))["link"]!;
        platform.Clock.Set($"{DateTimeOffset.UtcNow.AddDays(3).AddMinutes(1):O}");
        await AssertResponseContainsAsync(
            "has expired",
            first.SubmitAsync(link, $"password={AnotherPassword}&again={AnotherPassword}")
        );

        // Of 15 guesses that are sent at once, only 10 are checked.
        var guesses = await Task.WhenAll(Enumerable.Range(0, 15).Select(_ => first.SignInAsync("nobody")));
        var answers = await Task.WhenAll(guesses.Select(guess => guess.Content.ReadAsStringAsync()));
        Assert.Equal(10, answers.Count(answer => answer.Contains("name or the password is wrong")));
        await AssertResponseContainsAsync("too many wrong passwords", first.SignInAsync("NOBODY"));
    }

    /// <summary>A second portal, behind a proxy that ends TLS, and with tight limits.</summary>
    private static async Task AssertSessionWorksOnSecondReplicaAsync(TestPlatform platform, CookieClient signedIn)
    {
        var settings = platform
            .Settings.With("MPI_PUBLIC_URL", "https://portal.example")
            .With("MPI_PROXIES", "127.0.0.0/8,10.0.0.0/24")
            .With("MPI_SIGN_INS_PER_MINUTE", "1")
            .With("MPI_UPLOADS_PER_MINUTE", "1");
        await using var replica = ServiceHost.Build(new PortalService(), settings);
        await replica.StartAsync(TestTimeout.Token);
        try
        {
            using CookieClient replicaClient = signedIn.CopyFor(replica.Urls.Single()),
                administrator = new(replica.Urls.Single(), TestPlatform.AnnToken);
            Assert.Equal("Carol: operator", await replicaClient.CurrentUserAsync());
            var reset = await administrator.PostAsync("/api/v1/users/bob/reset", null);
            Assert.Contains("https://portal.example/set-password?code=", await reset.Content.ReadAsStringAsync());
            Assert.True(reset.Headers.Contains("Strict-Transport-Security"));

            // A rate-limit window may end between two requests, so repeat the request until the limit is reached.
            await TestTimeout.UntilAsync(async () =>
                (await administrator.PostAsync("/api/v1/documents?name=a", null)).StatusCode
                == HttpStatusCode.TooManyRequests
            );
            await TestTimeout.UntilAsync(async () =>
                (await replicaClient.PostFormAsync("/sign-in", "")).Headers.RetryAfter is not null
            );
            Assert.Equal(HttpStatusCode.OK, (await replicaClient.GetAsync("/sign-in")).StatusCode);
            replicaClient.DefaultRequestHeaders.Add("X-Forwarded-For", "127.0.0.2");
            Assert.Equal(HttpStatusCode.BadRequest, (await replicaClient.PostFormAsync("/sign-in", "")).StatusCode);
            await AssertCallersBehindTwoProxiesHaveTheirOwnLimitsAsync(replica.Urls.Single());
        }
        finally
        {
            await replica.StopAsync(TestTimeout.Token);
        }
    }

    /// <summary>
    /// This test is the inner proxy, and 10.0.0.1 is the outer one. The limit is one sign-in a minute.
    /// </summary>
    private static async Task AssertCallersBehindTwoProxiesHaveTheirOwnLimitsAsync(string url)
    {
        Assert.False(await IsLimitedAsync("203.0.113.1, 10.0.0.1"));
        Assert.False(await IsLimitedAsync("203.0.113.2, 10.0.0.1"));

        // An address that the caller put in the header itself is ignored.
        Assert.True(await IsLimitedAsync("203.0.113.3, 203.0.113.2, 10.0.0.1"));

        async Task<bool> IsLimitedAsync(string forwardedFor)
        {
            using var client = new CookieClient(url);
            client.DefaultRequestHeaders.Add("X-Forwarded-For", forwardedFor);
            return (await client.PostFormAsync("/sign-in", "")).StatusCode == HttpStatusCode.TooManyRequests;
        }
    }

    private static async Task AssertResponseContainsAsync(string expectedText, Task<HttpResponseMessage> request) =>
        Assert.Contains(expectedText, await (await request).Content.ReadAsStringAsync());
}
