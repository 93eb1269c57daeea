using System.Net;
using System.Text;

namespace Mpi.EndToEndTests;

/// <summary>Renames a mandate on the running services. The rules are tested in memory, by <c>RenameTests</c>.</summary>
public sealed class MandateRenameTests(SharedServers servers)
{
    [Fact]
    public async Task A_mandate_is_renamed_on_its_page_and_by_command_and_continues_in_the_next_release()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        using var olga = await CookieClient.SignUpAsync(platform, "olga", "--role", "operator");
        const string Page = "/manager/mandate?manager=Acme&name=Core&currency=GBP";
        const string Form = "decision=rename&new-name=Zenith&reason=Rebranded";
        (await SendQuarterAsync("Acme", "Zenith")).AssertRefused("ask the operator to rename");

        using var preview = await olga.SubmitAsync(Page, Form);
        Assert.Contains("Renamed Core (GBP) to Zenith", await preview.Content.ReadAsStringAsync());
        using var confirmed = await olga.SubmitAsync(Page, $"{Form}&confirmed=true");
        using var oldAddress = await olga.GetAsync(confirmed.Headers.Location);
        Assert.Equal(HttpStatusCode.Redirect, oldAddress.StatusCode);
        var page = await olga.GetStringAsync(oldAddress.Headers.Location);
        Assert.All(["<h1>Zenith</h1>", "Formerly Core.", "Recorded as entry 8", "3 of 3"], text =>
            Assert.Contains(text, page)
        );

        string[] rename = ["mandate", "rename", "Birch", "Core", "GBP", "Apex", "--reason", "Rebranded"];
        var dryRun = await platform.MpiAsync([.. rename, "--dry-run"]);
        Assert.Contains("No restatement", dryRun);
        Assert.DoesNotContain("would measure", dryRun);
        Assert.Contains("No change to published figures", await platform.MpiAsync(rename));

        (await SendQuarterAsync("Acme", "Core")).AssertRefused("has been renamed to Zenith");
        (await SendQuarterAsync("Acme", "Zenith")).AssertSucceeded();
        (await SendQuarterAsync("Birch", "Apex")).AssertSucceeded();
        (await SendQuarterAsync("Cedar", "Core")).AssertSucceeded();
        Assert.Equal("2025Q1-v1", await platform.ApproveAsync());
        var returns = await platform.ReturnsAsync();
        Assert.Equal((39, -0.018, 0.022), (returns.Count, returns["2024-12"], returns["2025-01"]));
        await platform.MpiAsync("replay", "--verify");

        Task<CliResult> SendQuarterAsync(string manager, string mandate)
        {
            var rows = Encoding.UTF8.GetString(SampleReturns.Months(manager, new Month(2025, 1), 3));
            return platform.SubmitAsync(manager, Encoding.UTF8.GetBytes(rows.Replace(",Core,", $",{mandate},")));
        }
    }
}
