using System.Net;

namespace Mpi.EndToEndTests;

/// <summary>Tests sign-in through an OpenID Connect provider.</summary>
public sealed class SingleSignOnTests(SharedServers servers)
{
    [Fact]
    public async Task A_real_provider_signs_in_the_person_whose_subject_is_linked_to_an_account()
    {
        await using var provider = await GlewlwydServer.StartAsync();
        await using var platform = await TestPlatform.PrepareAsync(servers);
        await provider.AddClientAsync("portal", "a secret", $"{platform.Url}/sign-in/oidc/callback");
        await provider.AddUserAsync("robert");
        await provider.AddUserAsync("bob");
        platform.Variables["MPI_OIDC_AUTHORITY"] = provider.Issuer;
        platform.Variables["MPI_OIDC_CLIENT_ID"] = "portal";
        platform.Variables["MPI_OIDC_CLIENT_SECRET"] = "a secret";
        await platform.StartAsync();

        Assert.Equal("/denied ", await SignInAsync("robert"));
        await platform.MpiAsync("user", "subject", "bob", await provider.SubjectOfAsync("robert"));
        Assert.Equal("/operator bob: operator approver", await SignInAsync("robert"));
        Assert.Equal("/denied ", await SignInAsync("bob"));

        async Task<string> SignInAsync(string user)
        {
            using var browser = new CookieClient(platform.Url);
            var toProvider = await browser.GetAsync("/sign-in/oidc?returnUrl=/operator");
            var callback = await provider.AuthorizeAsync(toProvider.Headers.Location!, user, "portal");
            var toPage = await browser.GetAsync(callback);
            return $"{toPage.Headers.Location} {await browser.CurrentUserAsync()}";
        }
    }

    [Fact]
    public async Task The_provider_proves_who_someone_is_and_the_account_gives_their_name_and_roles()
    {
        using var provider = new IdentityProvider();
        await using var listener = await StubHttpServer.StartAsync(provider.AnswerAsync);
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_OIDC_AUTHORITY"] = listener.Url;
        platform.Variables["MPI_OIDC_CLIENT_ID"] = IdentityProvider.Client;
        platform.Variables["MPI_OIDC_CLIENT_SECRET"] = IdentityProvider.Secret;
        await platform.StartAsync();
        await platform.MpiAsync("user", "subject", "bob", "u-1");
        (await platform.TryRunAsync("user", "add", "robert", "--role", "approver", "--subject", "u-1")).AssertRefused(
            "already bob"
        );
        Assert.Null(
            (await platform.JsonAsync("user", "add", "eve", "--role", "auditor", "--subject", "eve@firm.example"))[
                "link"
            ]
        );

        Assert.Equal(
            "/operator bob: operator approver",
            await VisitAsync(
                new()
                {
                    ["sub"] = "u-1",
                    ["name"] = "ann",
                    ["role"] = "Auditor",
                }
            )
        );
        Assert.Equal("/denied ", await VisitAsync(new() { ["sub"] = "bob", ["name"] = "bob" }));
        provider.SignsWithWrongKey = true;
        Assert.Equal("/denied ", await VisitAsync(new() { ["sub"] = "u-1" }));
        provider.SignsWithWrongKey = false;
        await platform.MpiAsync("user", "disable", "bob");
        Assert.Equal("/denied ", await VisitAsync(new() { ["sub"] = "u-1" }));

        await platform.StopAsync(Role.Portal);
        platform.Variables["MPI_OIDC_CLAIM"] = "email";
        await platform.StartAsync();
        var eve = new Dictionary<string, object> { ["sub"] = "u-2", ["email"] = "eve@firm.example" };
        Assert.Equal("/denied ", await VisitAsync(new(eve) { ["email_verified"] = false }));
        Assert.Equal("/operator eve: auditor", await VisitAsync(new(eve) { ["email_verified"] = true }));

        // Microsoft Entra ID sends xms_edov in place of email_verified.
        Assert.Equal("/denied ", await VisitAsync(eve));
        Assert.Equal("/denied ", await VisitAsync(new(eve) { ["xms_edov"] = false }));
        Assert.Equal("/denied ", await VisitAsync(new(eve) { ["xms_edov"] = true, ["email_verified"] = false }));
        Assert.Equal("/operator eve: auditor", await VisitAsync(new(eve) { ["xms_edov"] = true }));

        // Follows three redirects: to the provider, back to the callback, and on to the portal's final page.
        async Task<string> VisitAsync(Dictionary<string, object> claims)
        {
            provider.Claims = claims;
            using var client = new CookieClient(platform.Url);
            var next = "/sign-in/oidc?returnUrl=/operator";
            for (var step = 0; step < 3; step++)
            {
                var answer = await client.GetAsync(next);
                Assert.Equal(HttpStatusCode.Redirect, answer.StatusCode);
                next = answer.Headers.Location!.OriginalString;
            }
            return $"{next} {await client.CurrentUserAsync()}";
        }
    }
}
