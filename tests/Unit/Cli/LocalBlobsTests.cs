using Mpi.Cli;
using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class LocalBlobsTests : IDisposable
{
    private readonly Workspace folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_is_read_where_it_lies_until_it_changes()
    {
        var blobs = new LocalBlobStore();

        var (hash, length) = blobs.Refer(folder.Write("a.csv", "abc"));

        // FIPS 180-4's first example.
        Assert.Equal(("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", 3), (hash, length));
        Assert.Equal("abc"u8.ToArray(), blobs.Get(hash));
        folder.Write("a.csv", "abcd");
        Assert.Contains(
            "a.csv changed while it was being read",
            Assert.Throws<RefusedException>(blobs.CheckFiles).Message
        );
    }
}
