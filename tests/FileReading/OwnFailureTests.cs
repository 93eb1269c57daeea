using static Mpi.FileReading.Tests.Sample;
using static Mpi.FileReading.Tests.Writers;

namespace Mpi.FileReading.Tests;

/// <summary>A failure of the machine that reads a sound file is thrown, and never reported as the file's fault.</summary>
public sealed class OwnFailureTests
{
    [Theory]
    [InlineData("text")]
    [InlineData("zip")]
    [InlineData("1900.xls")]
    [InlineData("1900.ods")]
    [InlineData("1900.xlsb")]
    [InlineData("xlsx")]
    public void A_disk_that_fails_at_any_read_is_not_blamed_on_the_file(string format)
    {
        var file = format switch
        {
            "text" => Utf8(Csv),
            "zip" => Zip(Protection.Aes256, ("a.csv", Utf8(Csv))),
            "xlsx" => Workbook(),
            _ => Fixture(format),
        };

        AssertEveryFailureIsThrown(file, disk => TableReader.Read(disk, Layout, Password));
    }

    [Fact]
    public void Nor_is_one_that_fails_while_a_ZIP_is_decrypted()
    {
        var file = Zip(Protection.ZipCrypto, ("a.csv", Utf8(Csv)));

        AssertEveryFailureIsThrown(file, disk => EncryptedZip.IsEncrypted(disk));
        AssertEveryFailureIsThrown(file, disk => EncryptedZip.Decrypt(disk, Password, Stream.Null));
    }

    private static void AssertEveryFailureIsThrown(byte[] file, Action<Stream> read)
    {
        var sound = new FailingDisk(file, failingRead: -1);
        read(sound);

        Assert.NotEqual(0, sound.Reads);
        Assert.All(Enumerable.Range(0, sound.Reads), failingRead =>
            Assert.Equal(
                "The disk failed.",
                Assert.ThrowsAny<IOException>(() => read(new FailingDisk(file, failingRead))).Message
            )
        );
    }

    private sealed class FailingDisk(byte[] content, int failingRead) : MemoryStream(content)
    {
        public int Reads { get; private set; }

        public override int Read(byte[] buffer, int offset, int count) =>
            Reads++ == failingRead ? throw new IOException("The disk failed.") : base.Read(buffer, offset, count);
    }
}
