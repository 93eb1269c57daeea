using System.IO.Compression;

namespace Mpi.EndToEndTests;

/// <summary>What each released version stored. The files under StoredHistory are never changed or recorded again.</summary>
public sealed class StoredHistoryTests(Backbone backbone)
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "StoredHistory");

    public static TheoryData<string> Versions => [.. Directory.GetDirectories(Folder).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_stored_bundle_verifies(string version) =>
        (await Run.MpiAsync("audit", "verify", Path.Combine(Folder, version, "bundle.zip"))).Succeeded();

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_stored_database_opens_verifies_rebuilds_and_goes_on(string version)
    {
        await using var platform = await Platform.PrepareAsync(backbone, migrated: false);
        using var dump =
            new StreamReader(new GZipStream(File.OpenRead(Path.Combine(Folder, version, "database.sql.gz")), CompressionMode.Decompress));
        await Sql.ExecuteAsync(platform.Owner, await dump.ReadToEndAsync());
        await Roles.MigrateAsync(platform.Settings, Patience.Token);
        await platform.StartAsync();

        await platform.MpiAsync("replay", "--verify");
        await platform.MpiAsync("replay", "--rebuild");

        // The files are those of Sent. Acme's March 2024 was corrected by 0.6%, and then Birch was excluded for 2022Q1.
        Assert.Equal(0.022, (await platform.ReturnsAsync("--release", "2024Q4-v1"))["2024-03"]);
        var returns = await platform.ReturnsAsync();
        Assert.Equal((33, 0.024, 0.022), (returns.Count, returns["2024-03"], returns["2024-05"]));

        Assert.Equal((1.02 / 1.01) - 1, (double)(await platform.JsonAsync("gips", "report", "Acme"))[0]!["return"]!, 12);

        foreach (var manager in Sent.Managers)
            (await platform.SubmitAsync(manager, Sent.Months(manager, new Month(2025, 1), 3))).Succeeded();
        Assert.Equal("2025Q1-v1", await platform.ApproveAsync());
        await platform.MpiAsync("replay", "--verify");
    }
}
