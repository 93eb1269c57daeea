namespace Mpi.EndToEndTests.Browser;

/// <summary>The forms and downloads that the journeys do not reach.</summary>
public sealed class FormTests(SharedServers servers, Chromium chromium) : IClassFixture<Chromium>
{
    private const string Mandate = "/manager/mandate?manager=Damson&name=Core&currency=GBP";

    [Fact]
    public async Task Each_decision_can_be_made_on_a_page_and_each_download_is_a_file()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.TakeOnAsync();
        await using var olga = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Desktop,
            "olga",
            "--role",
            "operator"
        );

        await olga.OpenAsync("/operator/register");
        await olga.FillAsync(("Code", "Damson"), ("Name", "Damson & Co"));
        await olga.PressAsync("Register");
        await olga.AssertSeesAsync("Registered as Damson & Co, grade A");

        // Returns of about 0.1 could be in either unit.
        var months = Enumerable.Range(0, 36).Select(offset => new Month(2022, 1) + offset);
        (
            await platform.SubmitAsync(
                "Damson",
                SampleReturns.Rows(
                    months.Select(month => SampleReturns.Row("Damson", month, 0.1m + (month.Number / 1000m)))
                )
            )
        ).AssertRefused("unit-in-doubt");
        await olga.OpenAsync("/manager/submissions/8");
        await DecideAsync(
            "Settle the unit of its returns",
            "Confirm the unit",
            "Confirmed that submission 8 is in percentages"
        );

        await olga.OpenAsync(Mandate);
        await DecideAsync(
            "Accept the manager's own category",
            "Accept the category",
            "Accepted MEDIUM",
            ("Category", "MEDIUM")
        );
        await platform.MpiAsync("manager", "add", "Elm");
        await platform.SubmitAsync("Elm", SampleReturns.TakeOn("Elm"));
        await platform.MpiAsync(
            "methodology",
            "adopt",
            "percentile-managers=5",
            "--from",
            "2024Q4",
            "--reason",
            "Few members"
        );
        await platform.ApproveAsync();

        // Edges of 0%, 0.1%, 0.2% and 0.3%, and Damson's steady 1.3% a year, put an edge of 0.15% between the median
        // and the upper quartile.
        await olga.OpenAsync("/compare");
        await olga.FillAsync(
            (
                "Paste monthly returns",
                string.Join(
                    '\n',
                    months.Select(month => $"{month.LastDay:O},{(month.Number % 2 == 1 ? 2.15 : -1.85)}%")
                )
            )
        );
        await olga.PressAsync("Compare");
        await olga.AssertSeesAsync("50th and the 75th");

        await platform.MpiAsync("mandate", "exclude", "Damson", "Core", "GBP", "2025Q1", "--reason", "A slip");
        await olga.OpenAsync(Mandate);
        await DecideAsync("Lift an exclusion", "Reinstate", "Reinstated Core (GBP) for 2025Q1");
        await DecideAsync("Move it to another", "Move", "Moved Core (GBP) to LOW from 2025Q1", ("Category", "LOW"));
        await olga.OpenAsync("/manager?manager=Damson");
        await DecideAsync("Record an audit", "Record the grade", "Graded the manager B", ("Grade", "B"));
        await DownloadsAsync(atLeast: 2);
        await olga.OpenAsync("/downloads");
        await DownloadsAsync(atLeast: 8);

        var sent = (await platform.JsonAsync("status"))["journal"]!.GetValue<int>() + 1;
        await platform.SubmitAsync("Birch", SampleReturns.Months("Birch", new Month(2025, 1), 3));
        await platform.SubmitAsync("Acme", SampleReturns.Months("Acme", new Month(2025, 1), 3));
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.Page.Locator("summary", new() { HasText = "Reject it" }).ClickAsync();
        await olga.Page.Locator("form:has([value=reject])").GetByLabel("Reason").FillAsync("Birch looks high");
        await olga.PressAsync("Reject the draft");
        await olga.AssertSeesAsync("Rejected by olga on", "UTC: Birch looks high");
        await olga.OpenAsync($"/manager/submissions/{sent}");
        await DecideAsync("Take it out for good", "Void the submission", $"Voided submission {sent}");

        await using var abe = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Desktop,
            "abe",
            "--role",
            "approver"
        );
        await abe.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await abe.Page.GetByLabel("Publish without the missing managers").CheckAsync();
        await abe.ApproveAsync("It would be published without Birch");
        await abe.AssertSeesAsync("Release 2025Q1-v1");

        await olga.OpenAsync("/operator/services");
        await olga.PressAsync("Rebuild from the journal");
        await olga.AssertSeesAsync("Subscribers were sent nothing.");

        async Task DecideAsync(
            string summary,
            string button,
            string outcome,
            params (string Label, string Value)[] choices
        )
        {
            await olga.Page.Locator("summary", new() { HasText = summary }).ClickAsync();
            foreach (var (label, value) in choices)
                await olga.Page.Locator("details[open]").GetByLabel(label).SelectOptionAsync(value);
            await olga.Page.Locator("details[open]").GetByLabel("Reason").FillAsync("For the test");
            await olga.PressAndConfirmAsync(button, outcome);
            await olga.AssertSeesAsync(outcome);
        }

        async Task DownloadsAsync(int atLeast)
        {
            var links = await olga
                .Page.Locator("a[href*='/reports/']")
                .EvaluateAllAsync<string[]>("links => links.map(link => link.href)");
            Assert.True(links.Length >= atLeast, $"{olga.Page.Url} has {links.Length} downloads.");
            foreach (var link in links)
            {
                var body = await (
                    await olga.Page.APIRequest.GetAsync(link, new() { FailOnStatusCode = true })
                ).TextAsync();
                Assert.StartsWith(
                    link.Contains("pdf") ? "%PDF"
                        : link.Contains("xlsx") ? "PK"
                        : "currency,",
                    body
                );
            }
        }
    }
}
