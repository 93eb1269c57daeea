using System.IO.Compression;
using System.Text;
using Mpi.Storage;

namespace Mpi.EndToEndTests;

/// <summary>Tests valuations, model portfolios, composites and objectives through the whole platform.</summary>
public sealed class PerformanceMeasurementTests(SharedServers servers)
{
    private const string Valuations =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Market Value,Cash Flow,Estimated";

    [Fact]
    public async Task Valuations_dropped_by_SFTP_are_published_and_a_final_value_restates_them()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        using var sender = await SftpManager.RegisterAsync(platform, "Acme");
        sender.Send("values.csv", History());
        Assert.Contains("[estimated-value]", (await sender.ReceiptAsync(2)).Text);
        foreach (var manager in SampleReturns.Managers[1..])
        {
            await platform.MpiAsync("manager", "add", manager);
            (await platform.SubmitAsync(manager, SampleReturns.TakeOn(manager))).AssertSucceeded();
        }

        await platform.ApproveAsync();
        var first = await platform.ReturnsAsync();
        Assert.Equal((0.022, -0.018), (first["2024-11"], first["2024-12"]));

        // Acme's −1.9% becomes −1.3%, which moves the mean of three by 0.2%.
        sender.Send("final.csv", Lines(Valuations, "Acme,Core,P1,2024-12-31,GBP,1006,19,no"));
        Assert.Contains("replaces the estimate", (await sender.ReceiptAsync(7)).Text);
        await TestTimeout.UntilAsync(async () => (long)(await platform.JsonAsync("status"))["drafted"]! == 7);
        Assert.Equal("2024Q4-v2", await platform.ApproveAsync());
        Assert.Equal([KeyValuePair.Create("2024-12", -0.016)], (await platform.ReturnsAsync()).Except(first));

        var workings = await platform.MpiAsync("explain", "GBP", "MEDIUM", "2024-12");
        Assert.All(["Modified Dietz", "-1.3000%", "final.csv"], words => Assert.Contains(words, workings));
        await platform.MpiAsync("replay", "--verify");
    }

    [Fact]
    public async Task A_price_correction_recalculates_a_model_and_shows_its_gap()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        platform.Clock.Set("2025-01-03T12:00:00Z");
        var holdings = Lines(
            "Manager,Mandate,Currency,Trade Date,Instrument,Weight",
            "Acme,Core,GBP,2024-11-29,Fund,100%"
        );
        (await platform.SubmitAsync("Acme", holdings)).AssertRefused("Fund has no prices");

        await platform.MpiAsync(
            "reference",
            "file",
            "prices",
            Write(platform, "Date,Fund", "2024-11-29,100", "2024-12-31,98")
        );
        (await platform.SubmitAsync("Acme", holdings)).AssertSucceeded();
        Assert.Equal((-0.02, -0.019, false), await ModelAsync());

        string[] correction = ["reference", "file", "prices", Write(platform, "Date,Fund", "2024-12-31,97")];
        (await platform.TryRunAsync(correction)).AssertRefused("Give the reason");
        await platform.MpiAsync([.. correction, "--reason", "The vendor's error"]);

        Assert.Equal((-0.03, -0.019, true), await ModelAsync());
        Assert.Equal(
            [0, 1],
            (await platform.JsonAsync("reference", "list")).AsArray().Select(row => (int)row!["corrections"]!)
        );
        Assert.Empty((await platform.JsonAsync("drafts")).AsArray());
        await platform.MpiAsync("replay", "--verify");

        async Task<(double, double, bool)> ModelAsync()
        {
            var month = (await platform.JsonAsync("export", "models")).AsArray().Single()!;
            return (Math.Round((double)month["return"]!, 12), (double)month["reported_return"]!, (bool)month["gap"]!);
        }
    }

    [Fact]
    public async Task Levels_write_offs_and_money_weighted_returns_work_on_the_platform()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        platform.Clock.Set("2025-01-03T12:00:00Z");
        await platform.MpiAsync("manager", "add", "Acme");
        (await platform.SubmitAsync("Acme", History())).AssertSucceeded();

        string[] prices =
        [
            "reference",
            "file",
            "prices",
            Write(platform, "Date,A,B", "2024-11-29,100,100", "2024-12-31,100,0"),
        ];
        (await platform.TryRunAsync(prices)).AssertRefused("--write-off B");
        await platform.MpiAsync([.. prices, "--write-off", "B", "--reason", "It is in liquidation"]);
        var holdings = Lines(
            "Manager,Mandate,Currency,Trade Date,Instrument,Weight",
            "Acme,Core,GBP,2024-11-29,A,90%",
            "Acme,Core,GBP,2024-11-29,B,10%"
        );
        (await platform.SubmitAsync("Acme", holdings)).AssertSucceeded();
        var model = (await platform.JsonAsync("export", "models")).AsArray().Single()!;
        Assert.Equal(-0.1, (double)model["return"]!, 12);
        Assert.Contains("written-off", $"{model["findings"]}");

        string[] levels =
        [
            "reference",
            "file",
            "benchmarks",
            Write(platform, "Date,Index", "2024-11-30,200", "2024-12-31,210"),
        ];
        (await platform.TryRunAsync(levels)).AssertRefused("--levels");
        await platform.MpiAsync([.. levels, "--levels"]);
        await platform.MpiAsync(
            "gips",
            "define",
            "Acme",
            Write(platform, "Composite,Currency,Benchmark", "All,GBP,Index"),
            "--reason",
            "New"
        );
        Assert.Equal(
            0.05,
            (double)(await platform.JsonAsync("gips", "report", "Acme")).AsArray()[^1]!["benchmark_return"]!,
            12
        );

        var periods = (await platform.JsonAsync("export", "periods", "Acme")).AsArray();
        Assert.Equal(["2022", "2023", "2024", "since inception"], periods.Select(row => (string?)row!["period"]));
    }

    [Fact]
    public async Task A_composite_keeps_its_document_and_its_past_and_the_bundle_verifies()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme");
        (await platform.SubmitAsync("Acme", History())).AssertSucceeded();
        var guidelines = Write(platform, "The client's guidelines");

        var defined = await platform.JsonAsync(
            "gips",
            "define",
            "Acme",
            Write(platform, "Composite,Currency,Style", "Value,GBP,Value"),
            "--document",
            guidelines,
            "--reason",
            "A new strategy"
        );
        Assert.Contains("P1", await platform.MpiAsync("gips", "report", "Acme", "--table", "unassigned"));
        await platform.MpiAsync(
            "gips",
            "profile",
            "Acme",
            Write(platform, "Investment Manager Reference,Style", "P1,Value"),
            "--reason",
            "Its mandate"
        );

        var larger = Write(platform, "Composite,Currency,From,Minimum Size", "Value,GBP,2024-01-31,5000");
        (await platform.TryRunAsync("gips", "define", "Acme", larger, "--reason", "Hindsight")).AssertRefused(
            "never retroactive"
        );
        (
            await platform.TryRunAsync("gips", "policy", "Acme", "Value", "--method", "daily", "--reason", "Hindsight")
        ).AssertRefused("never retroactive");

        var years = (await platform.JsonAsync("gips", "report", "Acme", "--table", "years")).AsArray();
        Assert.Equal(3, years.Count);
        Assert.All(years, year => Assert.Equal(Math.Pow(1.021 * 0.981, 6) - 1, (double)year!["net_return"]!, 12));

        await platform.MpiAsync("gips", "document", $"{defined["entry"]}", platform.PathOf("fetched"));
        Assert.Equal(await File.ReadAllTextAsync(guidelines), await File.ReadAllTextAsync(platform.PathOf("fetched")));
        await platform.ApproveAsync();
        await platform.MpiAsync("audit", "export", platform.PathOf("bundle.zip"));
        (await CliResult.MpiAsync("audit", "verify", platform.PathOf("bundle.zip"))).AssertSucceeded();
        using var bundle = ZipFile.OpenRead(platform.PathOf("bundle.zip"));
        Assert.NotNull(bundle.GetEntry($"blobs/{BlobStore.HashOf(File.ReadAllBytes(guidelines))}"));
    }

    [Fact]
    public async Task An_objective_against_an_index_follows_each_release()
    {
        await using var platform = await TestPlatform.StartWithReleaseAsync(servers);
        await platform.MpiAsync(
            "mandate",
            "objective",
            "Cedar",
            "Core",
            "GBP",
            "--objective",
            "relative-return",
            "--years",
            "3",
            "--benchmark",
            "MPI GBP MEDIUM",
            "--reason",
            "Its factsheet"
        );
        Assert.Equal((1, 1), await RateAsync());

        foreach (var manager in SampleReturns.Managers)
            (
                await platform.SubmitAsync(manager, SampleReturns.Months(manager, new Month(2025, 1), 3))
            ).AssertSucceeded();
        Assert.Equal((1, 1), await RateAsync());
        await platform.ApproveAsync();

        // Cedar is 0.1% ahead of the index in every month.
        await TestTimeout.UntilAsync(async () => await RateAsync() == (4, 4));
        Assert.Empty((await platform.JsonAsync("drafts")).AsArray());
        await platform.MpiAsync("replay", "--verify");

        async Task<(int, int)> RateAsync()
        {
            var rate = (await platform.JsonAsync("export", "success")).AsArray().Single()!;
            return ((int)rate["windows"]!, (int)rate["successes"]!);
        }
    }

    /// <summary>
    /// Valuations that give Acme's returns in <see cref="SampleReturns"/>. A flow at each month end restores the value
    /// to 1,000. The last December is an estimate.
    /// </summary>
    private static byte[] History() =>
        Lines([
            Valuations,
            .. Enumerable
                .Range(0, 37)
                .Select(offset => new Month(2021, 12) + offset)
                .Select(month =>
                    $"Acme,Core,P1,{month.LastDay:O},GBP,1000,{(month.Number % 2 == 1 ? -21 : 19)},{(month == new Month(2024, 12) ? "yes" : "")}"
                ),
        ]);

    private static byte[] Lines(params string[] lines) =>
        Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => $"{line}\n")));

    private static string Write(TestPlatform platform, params string[] lines)
    {
        var path = platform.PathOf($"{Guid.NewGuid():N}.csv");
        File.WriteAllBytes(path, Lines(lines));
        return path;
    }
}
