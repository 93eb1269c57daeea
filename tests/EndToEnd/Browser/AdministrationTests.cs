using System.Net;
using System.Security.Cryptography;
using Mpi.Cli.LocalServers;
using Mpi.Storage;

namespace Mpi.EndToEndTests.Browser;

/// <summary>The staff's pages for users, contacts, retractions, methodology versions and audits.</summary>
public sealed class AdministrationTests(SharedServers servers, Chromium chromium) : IClassFixture<Chromium>
{
    private const string AuditorPassword = "the auditor's own four words";

    [Fact]
    public async Task The_platform_can_be_administered_without_the_command_line()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await using var olga = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Phone,
            "olga",
            "--role",
            "operator"
        );
        await using var ada = await BrowserUser.OpenAnonymousAsync(chromium, platform, BrowserUser.Desktop);

        await InviteAuditorAsync(olga, ada);
        await ManageTokenAsync(platform, olga);
        await ChangeContactsAsync(platform, olga);
        await RetractAsync(platform, olga);
        await AdoptVersionsAsync(platform, olga);
        await AssertAuditorOnlyReadsAsync(ada);
        await VerifyBundlesAsync(platform, ada);
        await VerifyHistoryAsync(platform, olga);
        await DisableAuditorAsync(platform, olga, ada);
    }

    private static async Task InviteAuditorAsync(BrowserUser olga, BrowserUser ada)
    {
        await olga.FollowAsync("Settings");
        await olga.FollowAsync("Users");
        await olga.FillAsync(("Administrator's token", "not-the-token-of-ann"));
        await olga.PressAsync("Continue");
        await olga.AssertSeesAsync("That is not the administrator's token.");
        await olga.FillAsync(("Administrator's token", TestPlatform.AnnToken));
        await olga.PressAsync("Continue");

        await olga.FillAsync(("Name", "BOB"));
        await olga.Page.GetByLabel("Auditor:").CheckAsync();
        await olga.PressAsync("Add the user");
        await olga.AssertSeesAsync("There is already someone called bob.");
        await olga.AssertDoesNotSeeAsync("`");
        await olga.FillAsync(("Name", "ada"));
        await olga.PressAsync("Add the user");
        await olga.AssertSeesAsync("Added ada.", "ada Auditor Invited");

        await ada.OpenAsync(await olga.Page.InnerTextAsync(".secret"));
        await ada.FillAsync(("New password", AuditorPassword), ("The same again", AuditorPassword));
        await ada.PressAsync("Set password");
        await ada.AssertSeesAsync("Sign out ada");
    }

    private static async Task ManageTokenAsync(TestPlatform platform, BrowserUser olga)
    {
        await olga.FollowAsync("bob");
        await olga.Page.GetByLabel("Operator:").UncheckAsync();
        await olga.PressAsync("Save the roles");
        await olga.PressAsync("Issue a token");
        using var bob = new CookieClient(platform.Url, await olga.Page.InnerTextAsync(".secret"));
        Assert.Equal("bob: approver", await bob.CurrentUserAsync());
        await olga.PressAsync("Revoke the token");
        Assert.Null(await bob.CurrentUserAsync());

        await olga.FillAsync(("Subject", "bob-at-the-provider"));
        await olga.PressAsync("Save the subject");
        await olga.PressAsync("Reset the password");
        Assert.StartsWith($"{platform.Url}/set-password?code=", await olga.Page.InnerTextAsync(".secret"));
        await olga.AssertSeesAsync("Invited Single sign-on");
    }

    private static async Task ChangeContactsAsync(TestPlatform platform, BrowserUser olga)
    {
        var key = await SshKeyPair.GenerateAsync(platform.PathOf("key"), TestTimeout.Token);
        await olga.FollowAsync("Register");
        await olga.FollowAsync("No email; 0 SFTP keys");
        await olga.FillAsync(("Addresses", "a@acme.example\n b@acme.example "));
        await olga.PressAsync("Save the addresses");

        await olga.FillAsync(("Public keys", await File.ReadAllTextAsync(key.PrivateKeyFile)));
        await olga.PressAsync("Replace the keys");
        await olga.AssertSeesAsync("This is a private key");
        await olga.AssertDoesNotSeeAsync("BEGIN OPENSSH", "`");
        await olga.FillAsync(("Public keys", key.PublicKey));
        await olga.PressAsync("Replace the keys");
        await olga.FillAsync(("New ZIP password", "a password for ZIPs"));
        await olga.PressAsync("Set the password");

        var acme = (await platform.JsonAsync("manager", "list"))[0]!;
        Assert.Equal(["a@acme.example", "b@acme.example"], acme["emails"]!.AsArray().Select(email => (string?)email));
        Assert.True((bool)acme["zip_password"]!);
        Assert.Contains(key.PublicKey, await File.ReadAllTextAsync(platform.PathOf("drop/authorized_keys")));

        await olga.PressAsync("Remove all the keys");
        Assert.DoesNotContain(key.PublicKey, await File.ReadAllTextAsync(platform.PathOf("drop/authorized_keys")));
    }

    private static async Task RetractAsync(TestPlatform platform, BrowserUser olga)
    {
        await olga.FollowAsync("Retractions");
        await olga.Page.Locator("select[name=manager]").SelectOptionAsync("Birch");
        await olga.PressAsync("Show");
        await olga.FillAsync(("First month", "2024-11"), ("Last month", "2024-12"), ("Reason", "Not Birch's"));
        await olga.PressAsync("Retract the rows");
        await olga.AssertSeesAsync("Name the portfolio or the mandate");

        await olga.Page.Locator("select[name=mandate]").SelectOptionAsync("Core (GBP)");
        await olga.Page.Locator("select[name=source]").SelectOptionAsync("Valuations");
        await olga.FillAsync(("Portfolio reference", "P1"));
        await olga.PressAsync("Retract the rows");
        await olga.AssertSeesAsync("Birch has no such row of valuations data");

        await olga.Page.Locator("select[name=source]").SelectOptionAsync("Reported");

        // Only two managers would be left in those months, which is too few to publish.
        await olga.PressAndConfirmAsync("Retract the rows", "Nov 2024 2.2000% Withheld", "Dec 2024 −1.8000% Withheld");
        await olga.AssertSeesAsync(
            "Birch: Retracted P1 in Core (GBP) from 2024-11 to 2024-12",
            "restatement is waiting"
        );
        Assert.Equal(2, (int)(await platform.JsonAsync("drafts"))[0]!["version"]!);
    }

    private static async Task AdoptVersionsAsync(TestPlatform platform, BrowserUser olga)
    {
        await olga.FollowAsync("Settings");
        await olga.FillAsync(("Reason", "Agreed by the board"));
        await olga.PressAndConfirmAsync(
            "Adopt the recommended values",
            "Cap on a manager's weight: 25% instead of 100%."
        );
        await olga.AssertSeesAsync("Version 2, from 2025Q1 In force Agreed by the board Adopted by olga");

        await olga.FollowAsync("Adopt a new version");
        await olga.FillAsync(("Reason", "A tighter band"));
        await olga.PressAsync("Adopt the version");
        await olga.AssertSeesAsync("there is nothing to adopt");
        await olga.FillAsync(("Low: volatility under", "9"), ("From quarter", "2025Q2"));
        await olga.PressAsync("Adopt the version");
        await olga.AssertSeesAsync("The volatility limits must rise");

        // Someone else adopts a version while the form is open.
        await olga.FillAsync(("Low: volatility under", "4.5"));
        await platform.MpiAsync("methodology", "adopt", "deadline-day=15", "--from", "2025Q1", "--reason", "Sooner");
        await olga.PressAsync("Adopt the version");
        await olga.AssertSeesAsync("Version 3 was adopted after you opened this page.");
        await olga.FillAsync(("Deadline day", "15"));
        await olga.PressAndConfirmAsync("Adopt the version", "Low: volatility under: 4.5% instead of 5%. Reason:");
        await olga.AssertSeesAsync("Version 4, from 2025Q2 A tighter band");

        var adopted = (await platform.JsonAsync("methodology", "show"))
            .AsArray()
            .Where(row => (int)row!["version"]! == 4)
            .ToDictionary(row => (string)row!["name"]!, row => $"{row!["value"]}");
        Assert.Equal(
            ("0.045", "0.25", "15"),
            (adopted["low-volatility-under"], adopted["manager-weight-cap"], adopted["deadline-day"])
        );
    }

    private static async Task AssertAuditorOnlyReadsAsync(BrowserUser ada)
    {
        (string Page, string Text)[] pages =
        [
            ("/operator/methodology", "4.5% 5% 5% 5%"),
            ("/operator/retractions?manager=Birch", "Not Birch's"),
            ("/operator/contacts?manager=Acme", "a@acme.example, b@acme.example"),
        ];
        foreach (var (page, text) in pages)
        {
            await ada.OpenAsync(page);
            await ada.AssertSeesAsync(text);
            await ada.AssertDoesNotSeeAsync("method=\"post\"");
        }
    }

    private static async Task VerifyBundlesAsync(TestPlatform platform, BrowserUser ada)
    {
        var (bundle, foreignKey) = (platform.PathOf("bundle.zip"), platform.PathOf("foreign.pem"));
        var ownKey = await platform.SaveKeyAsync("own.pem");
        using var stranger = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        await File.WriteAllTextAsync(foreignKey, stranger.ExportSubjectPublicKeyInfoPem());

        await ada.FollowAsync("Audit");
        var download = await ada.Page.RunAndWaitForDownloadAsync(() =>
            ada.Page.GetByText("Download the bundle").ClickAsync()
        );
        Assert.Equal("mpi-audit-2024Q4-v1.zip", download.SuggestedFilename);
        await download.SaveAsAsync(bundle);
        var verified = await CliResult.MpiAsync("audit", "verify", bundle, "--key", ownKey, "--format", "json");
        var hash = (string)verified.AssertSucceeded().Json["releases"]![0]!["hash"]!;

        await VerifyAsync("Installation", key: null, hash);
        await ada.AssertSeesAsync(
            "Verified. 1 release was",
            "signed by this installation. The last release has the hash"
        );
        await VerifyAsync("Upload", foreignKey);
        await ada.AssertSeesAsync("Not verified.", "neither a key that you gave");
        await VerifyAsync("None");
        await ada.AssertSeesAsync("Checked for consistency only.");
        await VerifyAsync("Installation", foreignKey);
        await ada.AssertSeesAsync("both choose \"A key file\" and attach the file");

        var bytes = await File.ReadAllBytesAsync(bundle);
        bytes[bytes.Length / 2] ^= 1;
        await File.WriteAllBytesAsync(bundle, bytes);
        await VerifyAsync("Upload", ownKey, new string('0', 64));
        await ada.AssertSeesAsync("Not verified.", "not, byte for byte, the file", "does not have the hash 0000");

        async Task VerifyAsync(string keys, string? key = null, string expectedHash = "")
        {
            await ada.OpenAsync("/operator/audit");
            await ada.Page.Locator("[name=bundle]").SetInputFilesAsync(bundle);
            await ada.Page.Locator("[name=keys]").SelectOptionAsync(keys);
            if (key is not null)
                await ada.Page.Locator("[name=key]").SetInputFilesAsync(key);
            await ada.Page.Locator("[name=hash]").FillAsync(expectedHash);
            await ada.PressAsync("Verify the bundle");
        }
    }

    private static async Task VerifyHistoryAsync(TestPlatform platform, BrowserUser olga)
    {
        await olga.FollowAsync("Audit");
        await olga.PressAsync("Verify the history");
        await olga.AssertSeesAsync("Verified. 1 release was calculated again", "2024Q4-v1 Same figures");

        await StoredContent.DamageAsync(platform, BlobStore.HashOf(SampleReturns.TakeOn("Cedar")));
        await olga.FollowAsync("Audit");
        await olga.PressAsync("Download the bundle");
        await olga.AssertSeesAsync(
            "submission 6 (returns.csv, from Cedar) is missing or has been altered. It must be repaired"
        );
        await olga.PressAsync("Verify the history");
        await olga.AssertSeesAsync(
            "Not verified.",
            "submission 6 (returns.csv, from Cedar)",
            "2024Q4-v1 Cannot be checked"
        );
    }

    private static async Task DisableAuditorAsync(TestPlatform platform, BrowserUser olga, BrowserUser ada)
    {
        await olga.OpenAsync("/operator/user?name=ada");
        await olga.PressAsync("Disable the account");
        Assert.Equal((int)HttpStatusCode.Unauthorized, (await ada.Page.APIRequest.GetAsync("/api/v1/me")).Status);
        await olga.PressAsync("Enable the account");
        await olga.AssertSeesAsync("No password");

        // The right to manage users ends on request, and by itself after 15 minutes.
        await olga.FollowAsync("Users");
        await olga.PressAsync("Stop managing users");
        await olga.OpenAsync("/operator/users");
        await olga.FillAsync(("Administrator's token", TestPlatform.AnnToken));
        await olga.PressAsync("Continue");
        await olga.FillAsync(("Name", "twin"));
        await olga.Page.GetByLabel("Approver:").CheckAsync();
        platform.Clock.Set($"{DateTimeOffset.UtcNow.AddMinutes(16):O}");
        await olga.PressAsync("Add the user");
        await olga.AssertSeesAsync("Sign in as the administrator");
        Assert.DoesNotContain("twin", await platform.MpiAsync("user", "list"));
    }
}
