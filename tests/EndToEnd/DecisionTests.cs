using System.Net;

namespace Mpi.EndToEndTests;

/// <summary>Tests operators' decisions: approval, exclusions and the manager register.</summary>
public sealed class DecisionTests(SharedServers servers)
{
    [Fact]
    public async Task Approval_is_of_an_exact_and_complete_draft_by_a_second_person()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.TakeOnAsync();
        var reviewed = await platform.DraftAsync();
        (await platform.TryRunAsync("approve", reviewed)).AssertRefused("someone else must approve");
        (await platform.TryRunAsync("four-eyes", "off", "--reason", "Alone")).AssertRefused(
            "Only a local installation"
        );

        var truncated = SampleReturns.Rows(SampleReturns.Row("Acme", new Month(2024, 12), -0.0125m))[..^2];
        (await platform.SubmitAsync("Acme", truncated, withChecksum: false)).AssertSucceeded();
        (await platform.RunAsAsync(platform.BobToken, "approve", reviewed)).AssertRefused("not a current draft");
        (await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync())).AssertRefused(
            "Submission 7 from Acme may have been cut short"
        );

        await platform.MpiAsync("acknowledge", "7", "--reason", "Acme confirms it");
        await platform.MpiAsync("reject", await platform.DraftAsync(), "--reason", "Wait a day");
        (await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync())).AssertRefused(
            "It was rejected"
        );
        await platform.MpiAsync("replay", "--reason", "The day has passed");

        // While a stage is down, the journal runs ahead of the drafts.
        var draft = await platform.DraftAsync();
        await platform.StopAsync(Role.Risk);
        using var portal = new PortalClient(new Uri(platform.Url), TestPlatform.AnnToken, TestTimeout.Token);
        await portal.PostAsync<Recorded>(
            "journal",
            new NewDecision(new UnitRecorded(ReturnUnit.Fraction), "Acme", "For the record")
        );
        (await platform.RunAsAsync(platform.BobToken, "approve", draft)).AssertRefused("The draft is incomplete");

        await platform.StartAsync();
        await TestTimeout.UntilAsync(async () =>
            (await platform.RunAsAsync(platform.BobToken, "approve", draft)).ExitCode == 0
        );
        Assert.Equal((-0.012 - 0.018 - 0.017) / 3, (await platform.ReturnsAsync())["2024-12"], 12);
    }

    [Fact]
    public async Task One_person_can_switch_four_eyes_off_locally_and_the_release_says_so()
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        platform.Variables["MPI_LOCAL"] = "true";
        await (await platform.StartAsync()).TakeOnAsync();

        await platform.MpiAsync("four-eyes", "off", "--reason", "I work alone");
        await platform.MpiAsync("approve", await platform.DraftAsync());

        Assert.False((bool)(await platform.JsonAsync("releases"))[0]!["four_eyes"]!);
        Assert.Contains("I work alone", await platform.MpiAsync("history"));
    }

    [Fact]
    public async Task Decisions_change_who_counts_and_explain_says_why()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        (
            await platform.TryRunAsync("mandate", "exclude", "Acme", "Cor", "GBP", "2024Q1", "--reason", "x")
        ).AssertRefused("It has: Core (GBP)");
        (await platform.TryRunAsync("mandate", "declare", "Acme", "Core", "GBP", "LOW", "--reason", "x")).AssertRefused(
            "mpi mandate move"
        );

        await platform.MpiAsync("mandate", "exclude", "Acme", "Core", "GBP", "2023Q1", "--reason", "Under review");
        await platform.MpiAsync("mandate", "exclude", "Acme", "Core", "GBP", "2023Q2", "--reason", "A slip");
        await platform.MpiAsync("mandate", "reinstate", "Acme", "Core", "GBP", "2023Q2", "--reason", "It was a slip");
        await platform.MpiAsync(
            "retract",
            "Birch",
            "--reference",
            "P1",
            "--from",
            "2022-05",
            "--reason",
            "Not discretionary"
        );
        await platform.MpiAsync(
            "mandate",
            "move",
            "Birch",
            "Core",
            "GBP",
            "HIGH",
            "--from",
            "2024Q3",
            "--reason",
            "New strategy"
        );
        await platform.MpiAsync("manager", "grade", "Cedar", "C", "--from", "2024Q4", "--reason", "Model data");

        Assert.Contains(
            "by ann in entry 7: Under review",
            await platform.MpiAsync("explain", "GBP", "MEDIUM", "2023-02", "--draft")
        );
        await platform.ApproveAsync();

        // With three managers, a month that loses one is withheld.
        string[] withheld =
        [
            "2022-05",
            "2023-01",
            "2023-02",
            "2023-03",
            "2024-07",
            "2024-08",
            "2024-09",
            "2024-10",
            "2024-11",
            "2024-12",
        ];
        Assert.Equal(
            withheld,
            (await platform.ReturnsAsync("--release", "2024Q4-v1")).Keys.Except((await platform.ReturnsAsync()).Keys)
        );
        var december = await platform.MpiAsync("explain", "GBP", "MEDIUM", "2024-12");
        Assert.Contains("Moved Core (GBP) to HIGH from 2024Q3", december);
        Assert.Contains("Its data quality is C.", december);
        await platform.MpiAsync("replay", "--verify");
    }

    [Fact]
    public async Task The_register_holds_strategies_closures_forms_and_draws()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme", "--grade", "B");
        (await platform.TryRunAsync("manager", "add", "ACME")).AssertRefused("already registered");
        await platform.MpiAsync(
            "manager",
            "strategy",
            "Acme",
            "Main",
            "GBP",
            "--mandate",
            "Core",
            "--eligible",
            "10",
            "--minimum-size",
            "250000",
            "--excludes",
            "capital-gains-tax"
        );

        var findings = (await platform.SubmitAsync("Acme", SampleReturns.TakeOn("Acme"))).AssertSucceeded().Json[
            "findings"
        ]!.AsArray();
        Assert.Contains(findings, finding => (string?)finding!["rule"] == "sample-too-small");
        await TestTimeout.UntilAsync(() =>
            Directory.Exists(platform.PathOf("drop/outbox"))
            && Directory
                .GetFiles(platform.PathOf("drop/outbox"))
                .Any(email => File.ReadAllText(email).Contains("To: operator@localhost", StringComparison.Ordinal))
        );

        // printf 'seed:P3' | sha256sum gives the lowest of the three hashes. P1 is in the sample already.
        await File.WriteAllTextAsync(platform.PathOf("eligible.csv"), "Reference,Value\nP1,1\nP2,1\nP3,1\nP4,1\n");
        var draw = await platform.MpiAsync(
            "manager",
            "draw",
            "Acme",
            "replacement",
            "--count",
            "1",
            "--from",
            platform.PathOf("eligible.csv"),
            "--seed",
            "seed"
        );
        Assert.Contains("Drew P3 from 3 portfolios", draw);
        Assert.Contains(
            "Drew P1 from 1 portfolios",
            await platform.MpiAsync("manager", "draw", "Acme", "audit", "--count", "1")
        );

        (await platform.TryRunAsync("manager", "close", "Acme", "P9", "--last-month", "2024-12")).AssertRefused(
            "never sent"
        );
        await platform.MpiAsync("manager", "close", "Acme", "P1", "--last-month", "2024-12");
        await platform.MpiAsync("mandate", "form", "Acme", "Core", "GBP", "mps");
        Assert.Equal(1, (int)(await platform.JsonAsync("manager", "list"))[0]!["closed_portfolios"]!);
        Assert.Equal("mps", (string?)(await platform.JsonAsync("export", "mandates"))[0]!["form"]);
    }

    [Fact]
    public async Task The_API_needs_a_live_token_and_answers_bad_requests_with_problems()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var http = new HttpClient { BaseAddress = new Uri(platform.Url) };
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/api/v1/journal")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync("/health/ready")).StatusCode);

        (await platform.RunAsAsync(platform.BobToken, "token", "issue", "bob again")).AssertRefused(
            "Only the administrator"
        );
        await platform.MpiAsync("token", "revoke", "bob");
        (await platform.RunAsAsync(platform.BobToken, "drafts")).AssertRefused("revoked");

        http.DefaultRequestHeaders.Add("Authorization", $"Bearer {TestPlatform.AnnToken}");
        foreach (
            var body in new[]
            {
                "",
                "{",
                "{}",
                """{"input":{}}""",
                """{"input":{"kind":"magic"}}""",
                """{"input":{"kind":"mandate-moved"}}""",
            }
        )
        {
            var answer = await http.PostAsync("/api/v1/journal", new StringContent(body, null, "application/json"));
            Assert.Equal(
                (HttpStatusCode.BadRequest, "application/problem+json"),
                (answer.StatusCode, answer.Content.Headers.ContentType?.MediaType)
            );
        }

        const string Odd = "../O'Neil & \"Sons\"; =1+1 %2F";
        await platform.MpiAsync("manager", "add", Odd);
        Assert.Equal(Odd, (string?)(await platform.JsonAsync("history", "--manager", Odd))[0]!["manager"]);
        Assert.Single(Directory.GetDirectories(platform.PathOf("drop/managers")));
    }
}
