using Mpi.Cli;

namespace Mpi.LocalServers.Tests;

/// <summary>Tests the encryption of backups, and the refusals that come before any server is started.</summary>
public sealed class BackupEncryptionTests : IDisposable
{
    // The lowest cost, so that hundreds of files can be tried in a moment.
    private readonly BackupEncryption encryption = new([.. "Zoë's passphrase"u8], hashingCost: 0);
    private readonly TempFolder temp = new();

    [Theory]
    [InlineData(0)]
    [InlineData(65_536)]
    [InlineData(300_001)]
    public async Task What_is_encrypted_is_decrypted_unchanged(int length)
    {
        var content = Content(length);

        Assert.Equal(content, await DecryptAsync(await EncryptAsync(content)));
    }

    [Fact]
    public async Task A_change_to_any_byte_is_refused()
    {
        var file = await EncryptAsync(Content(100));

        await Assert.AllAsync(Enumerable.Range(0, file.Length), async position =>
        {
            foreach (var bit in (byte[])[0x01, 0x02, 0x10])
            {
                byte[] altered = [.. file];
                altered[position] ^= bit;
                await Assert.ThrowsAsync<InvalidDataException>(() => DecryptAsync(altered));
            }
        });
    }

    [Fact]
    public async Task A_shortened_or_extended_file_is_refused()
    {
        var file = await EncryptAsync(Content(100));

        await Assert.AllAsync(Enumerable.Range(0, file.Length), length =>
            Assert.ThrowsAsync<InvalidDataException>(() => DecryptAsync(file[..length]))
        );
        await Assert.ThrowsAsync<InvalidDataException>(() => DecryptAsync([.. file, 0]));
    }

    [Theory]
    [InlineData(null, false, "It is encrypted. Give its passphrase")]
    [InlineData("another passphrase\n", false, "The passphrase is wrong")]
    [InlineData("Zoë's passphrase\n", true, "has been altered")]
    [InlineData("Zoë's passphrase\nOnly the first line counts, and this is not a ZIP.", false, "Central Directory")]
    public async Task A_refused_restore_leaves_the_folder_empty(string? passphrase, bool altered, string message)
    {
        var (backup, passphraseFile) = (temp.PlainPathOf("backup.gpg"), temp.PlainPathOf("passphrase"));
        var folder = Directory.CreateDirectory(temp.PathOf("data")).FullName;
        var file = await EncryptAsync(Content(300_000));
        if (altered)
            file[200_000] ^= 1;
        await File.WriteAllBytesAsync(backup, file);
        await File.WriteAllTextAsync(passphraseFile, passphrase);
        string[] option = passphrase is null ? [] : ["--passphrase-file", passphraseFile];
        await using var output = new StringWriter();

        var exitCode = await Tool.RunAsync(
            ["restore", backup, "--data", folder, .. option],
            output,
            output,
            TestTimeout.Token
        );

        Assert.Contains(message, output.ToString());
        Assert.Equal(Tool.ExitRefused, exitCode);
        Assert.Empty(Directory.GetFileSystemEntries(folder));
    }

    [Fact]
    public void An_empty_passphrase_is_refused()
    {
        File.WriteAllText(temp.PlainPathOf("passphrase"), "\nsecond line");

        Assert.Throws<UsageException>(() => BackupEncryption.FromPassphraseFile(temp.PlainPathOf("passphrase")));
    }

    [Fact]
    public async Task An_interrupted_write_leaves_no_file()
    {
        await Assert.ThrowsAsync<OperationCanceledException>(() =>
            PrivateFile.WriteAsync(temp.PlainPathOf("backup.zip"), async file =>
            {
                await file.WriteAsync(Content(100));
                throw new OperationCanceledException();
            })
        );

        Assert.Empty(Directory.GetFiles(temp.PlainPathOf("")));
    }

    public void Dispose() => temp.Dispose();

    private static byte[] Content(int length) => [.. Enumerable.Range(0, length).Select(index => (byte)(index % 251))];

    private async Task<byte[]> EncryptAsync(byte[] content)
    {
        using var file = new MemoryStream();
        await encryption.EncryptAsync(file, stream => stream.WriteAsync(content).AsTask());
        return file.ToArray();
    }

    private async Task<byte[]> DecryptAsync(byte[] file)
    {
        using var source = new MemoryStream(file);
        using var content = new MemoryStream();
        await encryption.DecryptAsync(source, content, TestTimeout.Token);
        return content.ToArray();
    }
}
