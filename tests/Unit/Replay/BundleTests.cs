using System.IO.Compression;
using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class BundleTests
{
    private static readonly TestPlatform History = AuditFixture.History();
    private static readonly byte[] Exported = History.Archive.Export(History.Blobs);

    [Fact]
    public void A_bundle_holds_all_that_is_needed_to_recompute_its_releases()
    {
        Assert.True(Verify(Exported).Passed);
        Assert.Equal([Reproduction.Identical, Reproduction.Identical], Verify(Exported).Results());
    }

    [Fact]
    public void A_bundle_on_a_slow_disk_verifies_when_its_parts_are_read_in_parallel() =>
        Assert.True(Bundle.Verify(new SlowDisk(Exported), _ => { }).Passed);

    [Fact]
    public void One_changed_byte_anywhere_fails_with_a_reason()
    {
        // This is the smallest bundle that has every kind of part. It is kept small because each byte costs a replay.
        var platform = new TestPlatform().Given(TrackRecord(months: 36));
        var random = new Random(1);
        platform.Approve();
        var bundle = platform.Archive.Export(platform.Blobs);
        for (var position = 0; position < bundle.Length; position++)
        {
            var changed = bundle.ToArray();
            changed[position] ^= (byte)random.Next(1, 256);

            Assert.Contains(Verify(changed).Faults, fault => fault.Contains("byte for byte"));
        }
    }

    [Fact]
    public void A_truncated_or_extended_bundle_fails() =>
        Assert.All(
            new[] { [], Exported[..10], Exported[..(Exported.Length / 2)], Exported[..^1], [.. Exported, 0] },
            bundle => Assert.False(Verify(bundle).Passed)
        );

    [Fact]
    public void A_changed_byte_in_any_part_names_that_part()
    {
        var parts = History
            .Archive.RequiredBlobs()
            .DistinctBy(blob => blob.Hash)
            .Select(blob => (Name: $"blobs/{blob.Hash}", blob.What))
            .Concat(
                new[] { "manifest.json", "journal.json", "releases.json" }.Select(name => (Name: name, What: name))
            );

        Assert.All(parts, part => Assert.Contains(part.What, Verify(WithFirstByteChanged(part.Name)).Faults[0]));
    }

    [Fact]
    public async Task The_command_verifies_a_bundle_against_the_hash_that_subscribers_were_sent()
    {
        using var folder = new TemporaryFolder();
        var path = folder.PathOf("bundle.zip");
        await File.WriteAllBytesAsync(path, Exported);

        Assert.Equal(
            0,
            (await CommandRun.Mpi("audit", "verify", path, "--hash", History.Archive.Releases[1].Hash)).Status
        );
        Assert.Equal(
            1,
            (await CommandRun.Mpi("audit", "verify", path, "--hash", History.Archive.Releases[0].Hash)).Status
        );
    }

    private static Verification Verify(byte[] bundle) => Bundle.Verify(new MemoryStream(bundle), _ => { });

    private static byte[] WithFirstByteChanged(string name)
    {
        using var bundle = new MemoryStream();
        bundle.Write(Exported);
        using (var zip = new ZipArchive(bundle, ZipArchiveMode.Update, leaveOpen: true))
        using (var entry = zip.GetEntry(name)!.Open())
            entry.WriteByte((byte)'#');
        return bundle.ToArray();
    }

    private sealed class SlowDisk(byte[] content) : MemoryStream(content)
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            Thread.Sleep(2);
            return base.Read(buffer, offset, count);
        }
    }
}
