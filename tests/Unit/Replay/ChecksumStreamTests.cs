using System.Security.Cryptography;
using System.Text;
using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class ChecksumStreamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(63)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(2000)]
    public void The_last_64_bytes_become_the_hash_of_the_rest_whatever_the_size_of_the_writes(int writeSize)
    {
        var content = new byte[1064];
        new Random(1).NextBytes(content);
        var hash = Convert.ToHexStringLower(SHA256.HashData(content.AsSpan(0, 1000)));
        using var target = new MemoryStream();
        using var stream = new ChecksumStream(target);

        foreach (var chunk in content.Chunk(writeSize))
            stream.Write(chunk);
        stream.Complete();

        Assert.Equal([.. content[..1000], .. Encoding.ASCII.GetBytes(hash)], target.ToArray());
    }
}
