using System.Text;

namespace Mpi.EndToEndTests.Browser;

/// <summary>
/// Follows each kind of user through the portal in a browser. <see cref="SampleReturns"/> explains the figures.
/// </summary>
public sealed class JourneyTests(SharedServers servers, Chromium chromium) : IClassFixture<Chromium>
{
    private const string Script = "<script>";
    private const string Formula = "=1+1";

    [Fact]
    public async Task A_trustee_reads_an_index_and_compares_a_portfolio_on_a_phone()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        (
            await platform.SubmitAsync(
                "Acme",
                SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 12), -0.016m))
            )
        ).AssertSucceeded();
        await platform.ApproveAsync();
        await using var trustee = await BrowserUser.OpenAnonymousAsync(chromium, platform, BrowserUser.Phone);

        await trustee.OpenAsync("/");
        await trustee.AssertSeesAsync(
            "not the official MPI's figures",
            "These figures restate 2024Q4-v1",
            "GBP Low Withheld"
        );
        await trustee.AssertDoesNotSeeAsync(["Invented data", .. SampleReturns.Managers]);
        await trustee.FollowAsync("GBP Medium");
        await trustee.AssertSeesAsync("2.20 back-history −1.70r back-history", "Withheld. With so few managers");
        await trustee.AssertDoesNotSeeAsync(SampleReturns.Managers);
        await trustee.FollowAsync("See what changed");
        await trustee.AssertSeesAsync("GBP Medium Dec 2024 −1.80% −1.70% Yes");
        await trustee.AssertDoesNotSeeAsync([.. SampleReturns.Managers, "bob"]);
        await trustee.FollowAsync("Releases");
        await trustee.FollowAsync("Members");
        await trustee.AssertSeesAsync("3 members Acme Birch Cedar");
        await trustee.FollowAsync("Methodology");
        await trustee.FollowAsync("Downloads");
        var download = await trustee.Page.RunAndWaitForDownloadAsync(() =>
            trustee.Page.GetByText("All indices as CSV").ClickAsync()
        );
        Assert.Contains("GBP,MEDIUM,2024-12-31,-0.017,", await File.ReadAllTextAsync(await download.PathAsync()));

        // A swing of 2% is a volatility of 6.9%, and a year of it returns (1.02 × 0.98)^6 − 1 = −0.2%.
        var rows = Enumerable
            .Range(0, 36)
            .Select(offset => $"{(new Month(2022, 1) + offset).LastDay:dd/MM/yyyy}\t{2 - (offset % 2 * 4)}");
        await trustee.FollowAsync("Compare");
        await trustee.FillAsync(("Paste monthly returns", string.Join('\n', rows)));
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync("Say whether they are percentages or fractions");
        await trustee.Page.GetByLabel("Numbers without a % sign").SelectOptionAsync("Percent");
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync(
            "Measured category Medium Volatility 6.9%",
            "1 year −0.2% 2.3% −2.5% Withheld: too few managers"
        );

        await trustee.FillAsync(
            ("Paste monthly returns", "31/03/2024,1%\n30/06/2024,1%\n30/09/2024,1%\n31/12/2024,1%")
        );
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync("they look quarterly");

        await trustee.FillAsync(
            ("Paste monthly returns", "30/09/2024,100\n31/10/2024,104\n30/11/2024,108\n31/12/2024,112")
        );
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync("look like prices or values");
        await trustee.Page.GetByLabel("Numbers without a % sign").SelectOptionAsync("Levels");
        await trustee.Page.GetByLabel("Risk category").SelectOptionAsync("MEDIUM");
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync("3 months 12.0%", "Money paid in or out would count as performance");

        await trustee.FillAsync(("Paste monthly returns", ""));
        await trustee.AttachAsync("mine.csv", [.. "Date,Return\n2024-11-30,1%\n2024-12-31,<script>\n"u8]);
        await trustee.PressAsync("Compare");
        await trustee.AssertSeesAsync("Line 3:");

        await trustee.OpenAsync("/operator");
        await trustee.SignInAsync("nobody");
        await trustee.AssertSeesAsync("The name or the password is wrong.");
    }

    [Fact]
    public async Task A_manager_corrects_a_refused_file_sees_its_ranks_and_declares_a_closure()
    {
        await using var platform = await PublishedWithOddNamesAsync();
        await using var manager = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Phone,
            "mia",
            "--role",
            "manager",
            "--manager",
            "Acme"
        );

        // Its three mandates have the same returns, under Birch's and Cedar's.
        await manager.AssertSeesAsync(
            $"{Script} GBP Medium Medium 1.0% 3 of 5",
            $"{Formula} GBP Medium Medium 1.0% 3 of 5",
            "due on"
        );
        await manager.AssertDoesNotSeeAsync("Birch", "Cedar");
        await manager.AttachAsync($"{Script}.csv", SampleReturns.Rows($"Acme,{Script},S1,31/01/2025,{Script},0.021"));
        await manager.PressAsync("Send and check");
        await manager.AssertSeesAsync("Refused, with", "line 2, Currency", $"{Script}.csv");
        await manager.FollowAsync("line 2, Currency");
        await manager.AssertSeesAsync($"2 Acme,{Script},S1,31/01/2025,{Script},0.021");

        await manager.FollowAsync("Overview");
        await manager.AttachAsync("mended.csv", WithOddNames(SampleReturns.Months("Acme", new Month(2025, 1), 3)));
        await manager.PressAsync("Send and check");
        await manager.AssertSeesAsync("Accepted for 2025Q1", "9 rows");

        await manager.OpenAsync("/manager/mandate?name=%3Cscript%3E&currency=GBP");
        await manager.AssertSeesAsync($"{Script} Category in 2025Q1 Medium", "3 years 1.0%");
        await manager.FollowAsync("Composites");
        await manager.FollowAsync("Closures");
        await manager.FillAsync(("Portfolio references", Script), ("Last month", "2025-03"));
        await manager.PressAsync("Declare closed");
        await manager.AssertSeesAsync($"never sent a portfolio called {Script}");
        await manager.FillAsync(("Portfolio references", "F1"));
        await manager.PressAsync("Declare closed");
        await manager.AssertSeesAsync("After Mar 2025: F1");

        await manager.OpenAsync("/manager?manager=Birch");
        await manager.AssertSeesAsync("Not allowed");
        await manager.OpenAsync("/manager/submissions/5");
        await manager.AssertSeesAsync("not on your record");
        await manager.FollowAsync("Sign out mia");
        await manager.PressAsync("Sign out");
        await manager.OpenAsync("/manager/closures");
        await manager.SignInAsync("mia");
        await manager.AssertSeesAsync("After Mar 2025: F1");
    }

    [Fact]
    public async Task An_operator_clears_a_quarter_and_a_second_person_approves_it()
    {
        await using var platform = await PublishedWithOddNamesAsync();
        var first = new Month(2025, 1);
        (await platform.SubmitAsync("Acme", WithOddNames(SampleReturns.Months("Acme", first, 3)))).AssertSucceeded();
        (await platform.SubmitAsync("Birch", SampleReturns.Months("Birch", first, 3))).AssertSucceeded();
        (
            await platform.SubmitAsync(
                "Cedar",
                SampleReturns.Months("Cedar", first, 3)[..^1],
                "cut-short.csv",
                withChecksum: false
            )
        ).AssertSucceeded();
        await using var olga = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Desktop,
            "olga",
            "--role",
            "operator",
            "--role",
            "approver"
        );

        await olga.AssertSeesAsync("Review 2025Q1-v1 Held up", "Holds up approval");
        await olga.FollowAsync("cut-short.csv");
        await olga.FillAsync(("Reason", $"Checked {Script}"));
        await olga.PressAndConfirmAsync(
            "Acknowledge the warnings",
            "No figure would change",
            $"Reason: Checked {Script}"
        );
        await olga.AssertSeesAsync("Acknowledged the warnings", $"Reason: Checked {Script}");

        await olga.FollowAsync("Register");
        await olga.FollowAsync("Acme");
        await olga.FollowAsync(Formula);
        await olga.Page.GetByText("Leave it out for a quarter").ClickAsync();
        await olga.FillAsync(("Reason", "Under review"));
        await olga.PressAndConfirmAsync("Exclude");
        await olga.AssertSeesAsync($"Excluded {Formula} (GBP) for 2025Q1");

        // January is the mean of 2.1%, 2.1%, 2.2% and 2.3%.
        await olga.OpenAsync($"/operator/drafts/{await platform.DraftAsync()}");
        await olga.ApproveAsync();
        await olga.AssertSeesAsync("olga made a decision that this draft depends on");
        Assert.DoesNotContain(
            "Approve",
            await olga.Page.EvalOnSelectorAsync<string>("form:has([value=reject])", "form => form.action")
        );
        await olga.FollowAsync("2.18%");
        await olga.AssertSeesAsync("Jan 2025: 2.1750%", $"No. Excluded {Formula} (GBP)");
        await olga.FollowAsync(Script);
        await olga.FollowAsync("returns.csv, line 5");
        Assert.Equal($"Acme,{Script},S1,31/01/2025,GBP,0.021", await olga.Page.InnerTextAsync(".chosen td"));

        await using var abe = await BrowserUser.SignUpAsync(
            chromium,
            platform,
            BrowserUser.Desktop,
            "abe",
            "--role",
            "approver"
        );
        await abe.FollowAsync("Review 2025Q1-v1");
        await abe.ApproveAsync();
        await abe.AssertSeesAsync("Release 2025Q1-v1");

        await olga.FollowAsync("Services");
        await olga.FollowAsync("Replay");
        await olga.FillAsync(("Reason", "After an upgrade"));
        await olga.PressAndConfirmAsync("Start the replay", "No figure would change");
        await olga.AssertSeesAsync("Finished, with no change to published figures.");
        await olga.FollowAsync("Timeline");
        await olga.AssertSeesAsync("abe Published 2025Q1-v1", $"Reason: Checked {Script}");
        await olga.FollowAsync("Services");
        await olga.PressAsync("Retry failed messages");
        await olga.AssertSeesAsync("Put 0 failed messages back");
    }

    /// <summary>
    /// Repeats a file's rows under two more mandates, whose names a browser or a spreadsheet might run.
    /// </summary>
    private static byte[] WithOddNames(byte[] file)
    {
        var rows = Encoding.UTF8.GetString(file).TrimEnd().Split('\n')[1..];
        return SampleReturns.Rows(
            from mandate in new[] { "Core,P1", $"{Script},S1", $"{Formula},F1" }
            from row in rows
            select row.Replace("Core,P1", mandate)
        );
    }

    private async Task<TestPlatform> PublishedWithOddNamesAsync()
    {
        var platform = await TestPlatform.StartAsync(servers);
        foreach (var manager in SampleReturns.Managers)
            await platform.MpiAsync("manager", "add", manager);
        foreach (var manager in SampleReturns.Managers)
        {
            var history = SampleReturns.TakeOn(manager);
            (
                await platform.SubmitAsync(manager, manager == "Acme" ? WithOddNames(history) : history)
            ).AssertSucceeded();
        }

        await platform.ApproveAsync();
        return platform;
    }
}
