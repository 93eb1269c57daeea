using System.IO.Compression;

namespace Mpi.EndToEndTests;

/// <summary>
/// Checks that the data stored by each released version still opens and verifies. The files under StoredHistory are
/// never changed or recorded again.
/// </summary>
public sealed class StoredHistoryTests(SharedServers servers)
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "StoredHistory");

    public static TheoryData<string> Versions =>
        [.. Directory.GetDirectories(Folder).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_stored_bundle_verifies(string version) =>
        (await CliResult.MpiAsync("audit", "verify", Path.Combine(Folder, version, "bundle.zip"))).AssertSucceeded();

    [Fact]
    public async Task Untidy_history_verifies_as_it_was_published_and_is_restated_by_a_recalculation()
    {
        await using var platform = await OpenAsync("1.0.0-complete");
        foreach (var webhook in (await platform.JsonAsync("webhook", "list")).AsArray())
            await platform.MpiAsync("webhook", "remove", (string)webhook!["id"]!);
        Assert.Equal([0.015, 0.02, 0.01, -0.158316666667, 0.02], await UntidyMonthsAsync(platform));

        await platform.MpiAsync("replay", "--reason", "Engine 1.1.0");

        // Submission 9 has a dollar sign in a sterling row. It stays accepted, and waits for an operator.
        var draft = (await platform.JsonAsync("drafts"))[0]!;
        Assert.Contains("Submission 9 ", $"{draft["obstacles"]}");
        Assert.All(["equal flows", "one weekday", "Accrued Fees", "-99.99"], fix =>
            Assert.Contains(fix, $"{draft["engine_fixes"]}")
        );
        await platform.MpiAsync("acknowledge", "9", "--reason", "The sign is a slip");
        Assert.Equal("2024Q4-v3", await platform.ApproveAsync());

        // scripts/record-complete-history has each month's inputs.
        Assert.Equal([0.02, 0.01, 0.02, 0.01, 0.01], await UntidyMonthsAsync(platform));
        var releases = (await platform.JsonAsync("replay", "--verify"))["releases"]!.AsArray();
        Assert.Equal(["identical", "identical", "identical"], releases.Select(release => (string?)release!["result"]));
    }

    [Fact]
    public async Task A_stored_database_opens_verifies_rebuilds_and_publishes_a_new_quarter()
    {
        await using var platform = await OpenAsync("1.0.0");

        // The files match SampleReturns. Acme's March 2024 was corrected by 0.6%, and then Birch was excluded for
        // 2022Q1.
        Assert.Equal(0.022, (await platform.ReturnsAsync("--release", "2024Q4-v1"))["2024-03"]);
        var returns = await platform.ReturnsAsync();
        Assert.Equal((33, 0.024, 0.022), (returns.Count, returns["2024-03"], returns["2024-05"]));

        Assert.Equal(
            (1.02 / 1.01) - 1,
            (double)(await platform.JsonAsync("gips", "report", "Acme"))[0]!["return"]!,
            12
        );

        foreach (var manager in SampleReturns.Managers)
            (
                await platform.SubmitAsync(manager, SampleReturns.Months(manager, new Month(2025, 1), 3))
            ).AssertSucceeded();
        Assert.Equal("2025Q1-v1", await platform.ApproveAsync());
        await platform.MpiAsync("replay", "--verify");

        var (bundle, key) = (platform.PathOf("bundle.zip"), await platform.SaveKeyAsync("key.pem"));
        await platform.MpiAsync("audit", "export", bundle);
        var verified = (
            await CliResult.MpiAsync("audit", "verify", bundle, "--key", key, "--format", "json")
        ).AssertSucceeded();
        Assert.All(verified.Json["releases"]!.AsArray(), release =>
            Assert.Equal((string?)release!["release"] != "2025Q1-v1", (bool)release["signed_later"]!)
        );
    }

    private static async Task<IEnumerable<double>> UntidyMonthsAsync(TestPlatform platform)
    {
        var rows = (await platform.JsonAsync("export", "indices")).AsArray();
        string[] months = ["2024-01-31", "2024-04-30", "2024-05-31", "2024-09-30", "2024-12-31"];
        return rows.Where(row => months.Contains((string?)row!["month"])).Select(row => (double)row!["return"]!);
    }

    /// <summary>Restores a dump, migrates it, and checks that it verifies and rebuilds.</summary>
    private async Task<TestPlatform> OpenAsync(string version)
    {
        var platform = await TestPlatform.PrepareAsync(servers, migrated: false);
        try
        {
            await using var packed = File.OpenRead(Path.Combine(Folder, version, "database.sql.gz"));
            using var dump = new StreamReader(new GZipStream(packed, CompressionMode.Decompress));
            await Sql.ExecuteAsync(platform.OwnerConnectionString, await dump.ReadToEndAsync());
            await Roles.MigrateAsync(platform.Settings, TestTimeout.Token);
            await platform.StartAsync();
            await platform.MpiAsync("replay", "--verify");
            await platform.MpiAsync("replay", "--rebuild");
            return platform;
        }
        catch
        {
            await platform.DisposeAsync();
            throw;
        }
    }
}
