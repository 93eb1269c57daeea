using Mpi.EndToEndTests.Browser;

namespace Mpi.EndToEndTests;

/// <summary>Reviews a draft that has open checks, under the recommended methodology.</summary>
public sealed class DraftReviewTests(SharedServers servers, Chromium chromium) : IClassFixture<Chromium>
{
    private static readonly Month January = new(2025, 1);

    [Fact]
    public async Task A_mistyped_return_holds_the_draft_until_it_is_corrected_and_a_true_outlier_is_accepted()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await using var olga = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Desktop,
            "olga",
            "--role",
            "operator"
        );
        await olga.OpenAsync("/operator");
        await olga.AssertSeesAsync("mpi methodology adopt --recommended");
        await platform.MpiAsync("methodology", "adopt", "--recommended", "--reason", "Agreed by the board");

        // Acme means 1.2% in January but types 12%. Birch really did gain 9% in February.
        await SendQuarterAsync("Acme", 0.12m, -0.019m, 0.021m);
        await SendQuarterAsync("Birch", 0.022m, 0.09m, 0.022m);
        await SendQuarterAsync("Cedar", 0.023m, -0.017m, 0.023m);
        await olga.OpenAsync("/operator");
        await olga.AssertDoesNotSeeAsync("--recommended", ">Ready<");
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.AssertSeesAsync(
            "Acme's Core (GBP) returned 12.00% in 2025-01, when the median of GBP MEDIUM was 2.30%."
        );
        (await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync())).AssertRefused(
            "checks must be accepted first (2 open)"
        );
        (await platform.TryRunAsync("accept", "outlier-00000000", "--reason", "A slip")).AssertRefused(
            "is not an open check"
        );

        await SendQuarterAsync("Acme", 0.012m, -0.019m, 0.021m);
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.AssertDoesNotSeeAsync("returned 12.00%");
        await olga.Page.Locator("#checks summary", new() { HasText = "Accept it" }).ClickAsync();
        await olga.FillAsync(("Reason", "Confirmed by the custodian"));
        await olga.PressAndConfirmAsync("Accept");
        await olga.AssertSeesAsync("Accepted by olga: Confirmed by the custodian");

        Assert.Equal("2025Q1-v1", await platform.ApproveAsync());
        var returns = await platform.ReturnsAsync();
        Assert.Equal((0.012 + 0.022 + 0.023) / 3, returns["2025-01"], 9);
        Assert.Equal((-0.019 + 0.09 - 0.017) / 3, returns["2025-02"], 9);
        await platform.MpiAsync("replay", "--verify");

        async Task SendQuarterAsync(string manager, params decimal[] values)
        {
            var rows = values.Select((value, offset) => SampleReturns.Row(manager, January + offset, value));
            (await platform.SubmitAsync(manager, SampleReturns.Rows(rows))).AssertSucceeded();
        }
    }
}
