using System.Collections.Immutable;
using Mpi.Hosting;
using Mpi.Storage;

namespace Mpi.EndToEndTests;

/// <summary>Tests data that is too large for one message, or for one piece of a blob.</summary>
[Trait("Servers", "Compose")]
public sealed class LargeDataTests(SharedServers servers)
{
    [Fact]
    public async Task Profiles_of_350000_portfolios_are_recorded_and_listed()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme");
        var path = platform.PathOf("profiles.csv");
        var rows = Enumerable.Range(1, 350_000).Select(number => $"P{number:000000},Growth");
        await File.WriteAllLinesAsync(path, rows.Prepend("Investment Manager Reference,Objective"));

        Assert.Contains(
            "Recorded 350,000 profiles",
            await platform.MpiAsync("gips", "profile", "Acme", path, "--reason", "Take-on")
        );
        Assert.Equal("Acme", (string?)(await platform.JsonAsync("manager", "list"))[0]!["manager"]);

        using var portal = platform.CreateClient();
        var profiles = (await portal.GetAsync<ManagerList>("managers")).Managers[0].Register.Composites.Profiles;
        Assert.Equal((350_000, "P350000"), (profiles.Count, profiles[^1].Reference));
    }

    [Fact]
    public async Task An_entry_over_the_brokers_limit_gets_through()
    {
        await using var platform = await TestPlatform.StartAsync(servers);
        await platform.MpiAsync("manager", "add", "Acme");
        using var portal = platform.CreateClient();

        // 17 MB of references, which is over the 16 MiB that RabbitMQ 4 accepts.
        ImmutableList<string> references =
        [
            .. Enumerable.Range(1, 85_000).Select(number => $"{number}".PadLeft(200, 'P')),
        ];
        var recorded = await portal.PostAsync<Recorded>(
            "journal",
            new NewDecision(new PortfoliosClosed(references, new Month(2024, 12)), "Acme")
        );
        await TestTimeout.UntilAsync(async () => (await portal.DraftsAsync()).Cut == recorded.Entries[0].Number);
        Assert.Equal(85_000, (int)(await platform.JsonAsync("manager", "list"))[0]!["closed_portfolios"]!);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(BlobPieces.PieceLength)]
    [InlineData((5 * BlobPieces.PieceLength) + 17)]
    public async Task Streamed_content_reads_back_whole_and_is_repaired_by_storing_it_again(int length)
    {
        await using var platform = await TestPlatform.PrepareAsync(servers);
        await using var database = MartenSetup.Connect(platform.Settings.PostgresFor(Role.Portal), "test");
        var blobs = new PostgresBlobStore(database) { MaxLoadedLength = BlobPieces.PieceLength };
        var content = new byte[length];
        new Random(length).NextBytes(content);
        var hash = BlobStore.HashOf(content);

        Assert.Equal(hash, await StoreAsync());
        await StoredContent.DamageAsync(platform, hash);
        await Sql.ExecuteAsync(platform.OwnerConnectionString, "update blobs.pieces set total = 5 where total = 0");
        Assert.Throws<DamagedBlobException>(() => blobs.Get(hash));
        Assert.Throws<DamagedBlobException>(() => blobs.Open(hash));
        Assert.Throws<DamagedBlobException>(() => blobs.OpenStream(hash));
        Assert.Equal([hash], await blobs.FindDamagedAsync(TestTimeout.Token));

        Assert.Equal(hash, await StoreAsync());
        Assert.True(content.AsSpan().SequenceEqual(blobs.Get(hash)));
        await using var stream = blobs.OpenStream(hash);
        Assert.Equal(hash, BlobStore.HashOf(stream));
        await using var opened = blobs.Open(hash);
        Assert.Equal(hash, BlobStore.HashOf(opened));
        Assert.Equal(length <= BlobPieces.PieceLength, opened is MemoryStream);
        Assert.Empty(await blobs.FindDamagedAsync(TestTimeout.Token));

        async Task<string> StoreAsync()
        {
            await using var writer = blobs.CreateWriter();
            foreach (var chunk in content.Chunk(100_003))
                await writer.WriteAsync(chunk);

            return writer.Complete();
        }
    }
}
