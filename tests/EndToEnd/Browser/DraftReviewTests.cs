using System.Text;
using Mpi.EndToEndTests.Browser;

namespace Mpi.EndToEndTests;

/// <summary>Reviews a draft that has open checks, under the recommended methodology.</summary>
public sealed class DraftReviewTests(SharedServers servers, Chromium chromium) : IClassFixture<Chromium>
{
    private static readonly Month December = new(2024, 12);

    [Fact]
    public async Task A_mistyped_return_is_seen_queried_corrected_and_published()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await platform.MpiAsync("methodology", "adopt", "--recommended", "--reason", "Agreed by the board");
        await using var olga = await SignUpAsync(platform, "olga", "--role", "operator");
        await using var amy = await SignUpAsync(platform, "amy", "--role", "manager", "--manager", "Acme");
        await using var abe = await SignUpAsync(platform, "abe", "--role", "approver");

        // Acme corrects December to 1.2%, and types 1.2. With -1.8% and -1.7%, the index would return 38.83%.
        var typo = SampleReturns.Rows(
            SampleReturns.Row("Acme", December - 2, -0.019m),
            SampleReturns.Row("Acme", December - 1, 0.021m),
            SampleReturns.Row("Acme", December, 1.2m)
        );
        (await platform.SubmitAsync("Acme", typo, "fat.csv")).AssertSucceeded();
        await AssertTypoIsShownAsync(platform, olga);

        await olga.FollowAsync("Query the manager");
        await olga.PressAsync("Send the query");
        await amy.OpenAsync(olga.Page.Url.Split('?')[0]);
        await amy.AssertSeesAsync("Please confirm the return of Core (GBP) for Dec 2024");
        await amy.AssertDoesNotSeeAsync("median");
        await amy.AttachAsync(
            "corrected.csv",
            Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(typo).Replace(",1.2\n", ",0.012\n"))
        );
        await amy.PressAsync("Send and check");
        await amy.AssertSeesAsync("Accepted");

        // Only the query and the corrected file's own warning are still open.
        await TestTimeout.UntilAsync(async () => (int)(await platform.JsonAsync("drafts"))[0]!["open_checks"]! == 0);
        await olga.FillAsync(("How it was settled", "Corrected"));
        await olga.PressAsync("Close the query");
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.AssertDoesNotSeeAsync("returned 120.00%", "Acme: fat.csv");
        await olga.AssertDoesNotSeeAsync(">Ready<");
        await olga.Page.Locator("#warnings summary", new() { HasText = "Accept it" }).ClickAsync();
        await olga.FillAsync(("Reason", "The correction that we asked for"));
        await olga.PressAndConfirmAsync("Accept");
        await olga.AssertSeesAsync("Ready", "Dec 2024 return: −1.80% to −0.77%");

        await abe.OpenAsync(olga.Page.Url);
        await abe.FillAsync(("Public reason", "A manager corrected one <b>return</b>."));
        await abe.ApproveAsync("The reason that everyone can read: A manager corrected one <b>return</b>.");
        await abe.AssertSeesAsync("Release 2024Q4-v2", "A manager corrected one <b>return</b>.", "GBP Medium 3 3 33%");
        await abe.AssertDoesNotSeeAsync("Compared with last quarter");
        Assert.Equal((0.012 - 0.018 - 0.017) / 3, (await platform.ReturnsAsync())["2024-12"], 9);

        Assert.Contains("Compared with last quarter", await platform.MpiAsync("history", "--format", "json"));
        Assert.DoesNotContain(
            "Compared with",
            await (await amy.Page.APIRequest.GetAsync("/api/v1/history", new() { FailOnStatusCode = true })).TextAsync()
        );

        await AcceptTrueOutlierAsync(platform, olga);
        await platform.MpiAsync("replay", "--verify");
    }

    private static async Task AssertTypoIsShownAsync(TestPlatform platform, BrowserUser olga)
    {
        const string Check = "Acme's Core (GBP) returned 120.00% in 2024-12, when the median of GBP MEDIUM was -1.70%.";
        await olga.OpenAsync("/operator");
        await olga.AssertDoesNotSeeAsync(">Ready<");
        await olga.FollowAsync("Review 2024Q4-v2");
        await olga.AssertSeesAsync(
            Check,
            "Acme: fat.csv",
            "Dec 2024 return: −1.80% to 38.83%",
            "Acme: Core (GBP) −1.90% 120.00% 40.6333",
            "120.00% fat.csv, line 4",
            "Outlier in Dec 2024: Acme: Core (GBP), 120.00%"
        );
        Assert.Equal(1, await olga.Page.Locator("circle.outlier").CountAsync());

        var draft = await platform.DraftAsync();
        var text = await platform.MpiAsync("drafts", draft);
        Assert.All(
            [Check, "(fat.csv, from Acme) has open warnings", "effect +40.6333 points", "fat.csv, line 4"],
            expected => Assert.Contains(expected, text)
        );
        (await platform.RunAsAsync(platform.BobToken, "approve", draft)).AssertRefused(
            "checks must be accepted first (1 open)"
        );
        (await platform.TryRunAsync("accept", "outlier-00000000", "--reason", "A slip")).AssertRefused(
            "is not an open check"
        );

        // Voiding the file would restore the published return. Olga only looks, so nothing is recorded.
        await olga.Page.Locator("#checks summary", new() { HasText = "Void submission" }).ClickAsync();
        await olga.FillAsync(("Reason", "A slip"));
        await olga.PressAsync("Void the submission");
        await olga.AssertSeesAsync("GBP Medium Dec 2024 38.8333% −1.8000%", $"This check would close: {Check}");
        await olga.FollowAsync("Cancel");
        Assert.Equal(draft, await platform.DraftAsync());
    }

    /// <summary>Birch really did gain 9% in February.</summary>
    private static async Task AcceptTrueOutlierAsync(TestPlatform platform, BrowserUser olga)
    {
        await SendQuarterAsync("Acme", 0.021m, -0.019m, 0.021m);
        await SendQuarterAsync("Birch", 0.022m, 0.09m, 0.022m);
        await SendQuarterAsync("Cedar", 0.023m, -0.017m, 0.023m);
        await olga.Page.SetViewportSizeAsync(BrowserUser.Phone, 800);
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.Page.Locator("#checks summary", new() { HasText = "Accept it" }).ClickAsync();
        await olga.FillAsync(("Reason", "Confirmed by the custodian"));
        await olga.PressAndConfirmAsync("Accept", "No figure would change", "This check would close");
        await olga.AssertSeesAsync("Accepted by olga: Confirmed by the custodian");

        Assert.Equal("2025Q1-v1", await platform.ApproveAsync());
        Assert.Equal((-0.019 + 0.09 - 0.017) / 3, (await platform.ReturnsAsync())["2025-02"], 9);
        Assert.Equal(1, (int)(await platform.JsonAsync("export", "statement"))["checks"]!["accepted"]!);

        async Task SendQuarterAsync(string manager, params decimal[] values)
        {
            var rows = values.Select((value, offset) => SampleReturns.Row(manager, December + 1 + offset, value));
            (await platform.SubmitAsync(manager, SampleReturns.Rows(rows))).AssertSucceeded();
        }
    }

    private Task<BrowserUser> SignUpAsync(TestPlatform platform, params string[] nameAndRoles) =>
        BrowserUser.SignUpAsync(chromium, platform, BrowserUser.Desktop, nameAndRoles);
}
