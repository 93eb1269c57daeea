using System.Net;
using Mpi.Hosting;
using Mpi.Portal;

namespace Mpi.EndToEndTests;

public sealed class SignInTests(Backbone backbone)
{
    private const string Another = "another long enough password";

    [Theory]
    [InlineData("/operator?a=b", "/operator?a=b")]
    [InlineData("https://elsewhere.example/", "/")]
    [InlineData("//elsewhere.example/", "/")]
    [InlineData("/\\elsewhere.example/", "/")]
    [InlineData("/\t/elsewhere.example/", "/")]
    public void Signing_in_leads_only_to_this_site(string wanted, string given) =>
        Assert.Equal(given, Accounts.LocalUrl(wanted));

    [Fact]
    public async Task An_account_from_its_link_to_its_disabling()
    {
        await using var platform = await Platform.PrepareAsync(backbone);
        platform.Variables["MPI_SIGN_INS_PER_MINUTE"] = "1000";
        await platform.StartAsync();
        using CookieClient first = new(platform.Url),
            second = new(platform.Url);

        var link = (string)(await platform.JsonAsync("user", "add", "Carol", "--role", "operator"))["link"]!;
        (await platform.TryAsync("user", "add", "CAROL", "--role", "approver")).WasRefused(
            "already someone called Carol"
        );
        (await platform.TryAsync("user", "add", "dan", "--role", "manager")).WasRefused("Name a manager");
        await SaysAsync("name or the password is wrong", first.SignInAsync("Carol", ""));
        await SaysAsync(
            "15 to 256 characters",
            first.SubmitAsync(link, "password=fourteen chars&again=fourteen chars")
        );
        await first.SubmitAsync(link, $"password={CookieClient.Password}&again={CookieClient.Password}");
        Assert.Equal("Carol: operator", await first.WhoAsync());
        await SaysAsync("has been used", second.SubmitAsync(link, $"password={Another}&again={Another}"));

        // A token is the same person under the same name, and never has a role that she lacks.
        (await platform.TryAsync("token", "issue", "carol", "--role", "approver")).WasRefused("and no others");
        var token = (string)(await platform.JsonAsync("token", "issue", "carol"))["token"]!;
        using var program = new CookieClient(platform.Url, token);
        Assert.Equal("Carol: operator", await program.WhoAsync());
        await platform.MpiAsync("user", "roles", "carol", "--role", "auditor");
        Assert.Equal(("Carol: auditor", "Carol: "), (await first.WhoAsync(), await program.WhoAsync()));
        await platform.MpiAsync("user", "roles", "carol", "--role", "operator");
        var stored = string.Concat(await Sql.ColumnAsync(platform.Owner, "select data from access.mt_doc_person"));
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
        Assert.Equal((null, "Carol: operator"), (await copy.WhoAsync(), await first.WhoAsync()));

        await second.SignInAsync("carol");
        await first.SubmitAsync("/set-password", $"current={CookieClient.Password}&password={Another}&again={Another}");
        Assert.Equal((null, "Carol: operator"), (await second.WhoAsync(), await first.WhoAsync()));

        // Whoever copied a browser's cookie must not become the next person to sign in there.
        using var other = await CookieClient.JoinAsync(platform, "dan", "--role", "auditor");
        using var planted = other.CopyFor(platform.Url);
        await planted.SignInAsync("carol", Another);
        Assert.Equal((null, "Carol: operator"), (await other.WhoAsync(), await planted.WhoAsync()));

        await AReplicaKnowsTheSessionAsync(platform, first);

        await platform.MpiAsync("user", "disable", "carol");
        Assert.Equal((null, null), (await first.WhoAsync(), await program.WhoAsync()));
        await platform.MpiAsync("user", "enable", "carol");
        await SaysAsync("name or the password is wrong", first.SignInAsync("Carol", Another));

        link = (string)(await platform.JsonAsync("user", "reset", "carol"))["link"]!;
        platform.Clock.Set($"{DateTimeOffset.UtcNow.AddDays(3).AddMinutes(1):O}");
        await SaysAsync("has expired", first.SubmitAsync(link, $"password={Another}&again={Another}"));

        for (var guess = 0; guess < Accounts.MostFailures; guess++)
            await SaysAsync("name or the password is wrong", first.SignInAsync("nobody"));
        await SaysAsync("too many wrong passwords", first.SignInAsync("NOBODY"));
    }

    /// <summary>A second portal, behind a proxy that ends TLS, and with tight limits.</summary>
    private static async Task AReplicaKnowsTheSessionAsync(Platform platform, CookieClient signedIn)
    {
        var settings = platform
            .Settings.With("MPI_PUBLIC_URL", "https://portal.example")
            .With("MPI_PROXIES", "127.0.0.0/8")
            .With("MPI_SIGN_INS_PER_MINUTE", "1")
            .With("MPI_UPLOADS_PER_MINUTE", "1");
        await using var replica = ServiceHost.Build(new PortalService(), settings);
        await replica.StartAsync(Patience.Token);
        try
        {
            using CookieClient there = signedIn.CopyFor(replica.Urls.Single()),
                administrator = new(replica.Urls.Single(), Platform.Ann);
            Assert.Equal("Carol: operator", await there.WhoAsync());
            var reset = await administrator.PostAsync("/api/v1/users/bob/reset", null);
            Assert.Contains("https://portal.example/set-password?code=", await reset.Content.ReadAsStringAsync());
            Assert.True(reset.Headers.Contains("Strict-Transport-Security"));

            // A window may end between two requests, so the limit is only sure to be met sooner or later.
            await Patience.UntilAsync(async () =>
                (await administrator.PostAsync("/api/v1/documents?name=a", null)).StatusCode
                == HttpStatusCode.TooManyRequests
            );
            await Patience.UntilAsync(async () =>
                (await there.PostFormAsync("/sign-in", "")).Headers.RetryAfter is not null
            );
            Assert.Equal(HttpStatusCode.OK, (await there.GetAsync("/sign-in")).StatusCode);
            there.DefaultRequestHeaders.Add("X-Forwarded-For", "127.0.0.2");
            Assert.Equal(HttpStatusCode.BadRequest, (await there.PostFormAsync("/sign-in", "")).StatusCode);
        }
        finally
        {
            await replica.StopAsync(Patience.Token);
        }
    }

    private static async Task SaysAsync(string words, Task<HttpResponseMessage> asked) =>
        Assert.Contains(words, await (await asked).Content.ReadAsStringAsync());
}
