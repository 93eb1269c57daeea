namespace Mpi.EndToEndTests;

/// <summary>Tests how corrections, late files and methodology changes restate published figures.</summary>
public sealed class RestatementTests(SharedServers servers)
{
    private static readonly Month March = new(2024, 3);

    [Fact]
    public async Task A_correction_restates_only_its_month_and_voiding_it_brings_back_the_earlier_figure()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await using var subscriber = await Subscriber.ConnectAsync(servers.Amqp, TestTimeout.Token);
        var first = await platform.ReturnsAsync();
        var firstExport = await platform.MpiAsync("export", "indices", "--format", "csv");

        // Acme's 2.1% becomes 2.7%, which moves the mean of three by 0.2%.
        (
            await platform.SubmitAsync("Acme", SampleReturns.Rows(SampleReturns.Row("Acme", March, 0.027m)), "fix.csv")
        ).AssertSucceeded();
        var change = Assert.Single((await platform.JsonAsync("drafts", "2024Q4")).AsArray(), row =>
            (string?)row!["figure"] == "return"
        )!;
        Assert.Equal(
            ("2024-03-31", 0.022, 0.024, true, "7"),
            (
                (string?)change["month"],
                (double)change["old"]!,
                (double)change["new"]!,
                (bool)change["material"]!,
                (string?)change["caused_by_entries"]
            )
        );
        Assert.Equal(first, await platform.ReturnsAsync());

        var beforeApproval = $"{DateTimeOffset.UtcNow:O}";
        Assert.Equal("2024Q4-v2", await platform.ApproveAsync());
        var second = await platform.ReturnsAsync();
        Assert.Equal([KeyValuePair.Create("2024-03", 0.024)], second.Except(first));
        Assert.Equal(first, await platform.ReturnsAsync("--as-at", beforeApproval));
        Assert.Equal(first, await platform.ReturnsAsync("--release", "2024Q4-v1"));

        JsonNode announced;
        do announced = JsonNode.Parse(await subscriber.Bodies.ReadAsync(TestTimeout.Token))!;
        while ((int)announced["version"]! == 1);
        Assert.Equal("2024Q4-v1", (string?)announced["supersedes"]);

        var row = (await platform.JsonAsync("explain", "GBP", "MEDIUM", "2024-03"))["mandates"]![0]!["rows"]![0]!;
        Assert.Equal(("fix.csv", 2, 0.027), ((string?)row["file"], (int)row["line"]!, (double)row["return"]!));

        Assert.Contains(
            "2.4000%  2.2000%",
            await platform.MpiAsync("void", "7", "--reason", "Sent in error", "--dry-run")
        );
        Assert.Empty((await platform.JsonAsync("drafts")).AsArray());
        await platform.MpiAsync("void", "7", "--reason", "Sent in error");
        Assert.Equal("2024Q4-v3", await platform.ApproveAsync());
        Assert.Equal(firstExport, await platform.MpiAsync("export", "indices", "--format", "csv"));
        Assert.Equal(second, await platform.ReturnsAsync("--release", "2024Q4-v2"));

        // March 2024 is the take-on file's 27th row, under the header.
        var explained = await platform.JsonAsync("explain", "GBP", "MEDIUM", "2024-03");
        Assert.Equal(28, (int)explained["mandates"]![0]!["rows"]![0]!["line"]!);
        Assert.Contains("Voided submission 7, by ann in entry 8: Sent in error", (string?)explained["notes"]![0]);
        Assert.Contains("Voided submission 7", await platform.MpiAsync("history", "7"));
        Assert.Contains(
            "changed in 2024-03",
            await platform.MpiAsync("history", "--manager", "acme", "--mandate", "core")
        );
        await platform.MpiAsync("replay", "--verify");
    }

    [Fact]
    public async Task A_late_file_restates_a_quarter_that_was_published_without_it()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await platform.SubmitAsync("Acme", SampleReturns.Months("Acme", new Month(2025, 1), 3));
        await platform.SubmitAsync("Birch", SampleReturns.Months("Birch", new Month(2025, 1), 3));

        (await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync())).AssertRefused(
            "nothing for 2025-03 has come from Cedar"
        );
        (
            await platform.RunAsAsync(platform.BobToken, "approve", await platform.DraftAsync(), "--allow-missing")
        ).AssertSucceeded();
        Assert.DoesNotContain("2025-01", await platform.ReturnsAsync());

        await platform.SubmitAsync("Cedar", SampleReturns.Months("Cedar", new Month(2025, 1), 3));
        Assert.Equal("2025Q1-v2", await platform.ApproveAsync());
        Assert.Equal([0.022, -0.018, 0.022], (await platform.ReturnsAsync()).Values.TakeLast(3));
    }

    [Fact]
    public async Task A_new_methodology_is_previewed_and_old_releases_replay_under_their_own()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        string[] change = ["minimum-managers=4", "--from", "2024Q4"];

        var preview = (await platform.JsonAsync(["methodology", "preview", .. change])).AsArray();
        Assert.Equal(
            ["2024-10-31", "2024-11-30", "2024-12-31"],
            preview.Where(row => (string?)row!["figure"] == "return").Select(row => (string?)row!["month"])
        );
        Assert.Equal(6, (long)(await platform.JsonAsync("status"))["journal"]!);

        (
            await platform.TryRunAsync(
                "methodology",
                "adopt",
                "minimum-managers=2",
                "--from",
                "2024Q4",
                "--reason",
                "No"
            )
        ).AssertRefused("at least 3");
        await platform.MpiAsync(["methodology", "adopt", .. change, "--reason", "Consultation closed"]);
        await platform.ApproveAsync();

        Assert.Equal(33, (await platform.ReturnsAsync()).Count);
        Assert.Equal(
            [1, 2],
            (await platform.JsonAsync("releases")).AsArray().Select(release => (int)release!["methodology"]!)
        );
        Assert.Equal(
            ["identical", "identical"],
            (await platform.JsonAsync("replay", "--verify"))["releases"]!
                .AsArray()
                .Select(check => (string?)check!["result"])
        );
    }

    [Fact]
    public async Task A_recalculation_is_a_stream_that_ends_in_no_change()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);

        Assert.Contains("0 figures", await platform.MpiAsync("replay", "--manager", "Acme", "--dry-run"));
        var result = await platform.JsonAsync("replay", "--manager", "Acme", "--from", "2024Q4", "--reason", "A check");

        Assert.Equal((7, false), ((int)result["entry"]!, (bool)result["restates"]!));
        await TestTimeout.UntilAsync(async () =>
            await Sql.ColumnAsync(
                platform.OwnerConnectionString,
                "select type from ingestion.mt_events where stream_id = 'recalculation-7' order by version"
            )
                is ["recalculation-started", "recalculation-concluded"]
        );
    }
}
