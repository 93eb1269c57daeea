using Mpi.Cli;
using Mpi.Replay;

namespace Mpi.UnitTests;

/// <summary>The blob store that offline commands use.</summary>
public sealed class LocalBlobStoreTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_is_read_from_its_original_path_and_a_later_change_is_detected()
    {
        var blobs = new LocalBlobStore();

        var (hash, length) = blobs.AddFile(folder.Write("a.csv", "abc"));

        // The SHA-256 of "abc", the first example for FIPS 180-4.
        Assert.Equal(("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", 3), (hash, length));
        Assert.Equal("abc"u8.ToArray(), blobs.Get(hash));
        folder.Write("a.csv", "abcd");
        Assert.Contains(
            "a.csv changed while it was being read",
            Assert.Throws<RefusedException>(blobs.ThrowIfAnyFileChanged).Message
        );
    }
}
