using Org.BouncyCastle.Bcpg;
using Org.BouncyCastle.Bcpg.OpenPgp;
using Org.BouncyCastle.Security;

namespace Mpi.Cli;

/// <summary>
/// Encrypts and decrypts a backup with a passphrase, in the OpenPGP format (RFC 4880) that <c>gpg --symmetric</c>
/// writes: AES-256, followed by an integrity check. Neither direction holds the backup in memory.
/// </summary>
/// <param name="hashingCost">
/// How slow each guess at the passphrase is, as the coded count of RFC 4880, section 3.7.1.3. The default is the
/// highest.
/// </param>
internal sealed class BackupEncryption(byte[] passphrase, int hashingCost = 0xFF)
{
    private const int BufferSize = 64 * 1024;

    // An encrypted file starts with a session key packet: a tag, a length and a version. The tag has two spellings.
    private const byte OldSessionKeyTag = 0x8C;
    private const byte NewSessionKeyTag = 0xC3;
    private const byte SessionKeyVersion = 4;
    private const byte DataVersion = 1;

    /// <summary>Takes the passphrase from the file's first line, byte for byte, as gpg does.</summary>
    public static BackupEncryption FromPassphraseFile(string path)
    {
        byte[] firstLine = [.. File.ReadAllBytes(path).TakeWhile(character => character != '\n')];
        if (firstLine is [] or [(byte)'\r'])
            throw new UsageException($"The first line of {path} is empty. Put the passphrase there.");

        return new BackupEncryption(firstLine);
    }

    /// <summary>Whether the file starts as an encrypted one does. It is left positioned at its start.</summary>
    public static bool IsEncrypted(Stream file)
    {
        var start = new byte[3];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return start is [OldSessionKeyTag or NewSessionKeyTag, _, SessionKeyVersion];
    }

    /// <summary>Encrypts into the target whatever <paramref name="write"/> writes to the stream it is given.</summary>
    public async Task EncryptAsync(Stream target, Func<Stream, Task> write)
    {
        var encryption = new PgpEncryptedDataGenerator(
            SymmetricKeyAlgorithmTag.Aes256,
            withIntegrityPacket: true,
            new SecureRandom()
        );
        encryption.AddMethodRaw(passphrase, HashAlgorithmTag.Sha256, hashingCost);

        await using var encrypted = encryption.Open(target, new byte[BufferSize]);
        await using var content = new PgpLiteralDataGenerator().Open(
            encrypted,
            PgpLiteralData.Binary,
            name: "",
            DateTime.UnixEpoch,
            new byte[BufferSize]
        );
        await write(content);
    }

    /// <summary>
    /// Decrypts the source into the target. The integrity check comes last, so the target must not be used unless this
    /// method succeeds.
    /// </summary>
    /// <exception cref="InvalidDataException">The passphrase is wrong, or the source has been altered.</exception>
    public async Task DecryptAsync(Stream source, Stream target, CancellationToken cancellationToken)
    {
        if (!IsEncrypted(source))
            throw new InvalidDataException(
                "It is not an encrypted backup. If it is a ZIP, leave out --passphrase-file."
            );

        var (encrypted, content) = Read(() => Open(source));
        var buffer = new byte[BufferSize];
        while (Read(() => content.Read(buffer)) is > 0 and var count)
            await target.WriteAsync(buffer.AsMemory(0, count), cancellationToken);

        if (!Read(encrypted.Verify) || source.Position != source.Length)
            throw Unreadable();
    }

    private (PgpEncryptedData Encrypted, Stream Content) Open(Stream source)
    {
        if (
            ReadDataVersion(source) != DataVersion
            || new PgpObjectFactory(source).NextPgpObject() is not PgpEncryptedDataList { Count: 1 } list
            || list[0] is not PgpPbeEncryptedData encrypted
            || !encrypted.IsIntegrityProtected()
        )
            throw Unreadable();

        var packet = new PgpObjectFactory(encrypted.GetDataStreamRaw(passphrase)).NextPgpObject();

        // gpg may compress what it encrypts.
        if (packet is PgpCompressedData compressed)
            packet = new PgpObjectFactory(compressed.GetDataStream()).NextPgpObject();

        return packet is PgpLiteralData content ? (encrypted, content.GetInputStream()) : throw Unreadable();
    }

    /// <summary>
    /// Reads the version of the data packet, which follows the session key packet. BouncyCastle ignores this byte, and
    /// the integrity check does not cover it. The file is left positioned at its start.
    /// </summary>
    private static int ReadDataVersion(Stream file)
    {
        // Each packet starts with a one-byte tag and then its length.
        file.Position = 1;
        var sessionKeyLength = file.ReadByte();
        file.Position += sessionKeyLength + 1;

        // The first byte of a length says how many more it has (RFC 4880, section 4.2.2).
        var moreLengthBytes = file.ReadByte() switch
        {
            >= 192 and < 224 => 1,
            255 => 4,
            _ => 0,
        };
        file.Position += moreLengthBytes;

        var version = file.ReadByte();
        file.Position = 0;
        return version;
    }

    /// <summary>
    /// Runs one step of reading. BouncyCastle reports damaged input with many types of exception, which all mean the
    /// same here.
    /// </summary>
    private static T Read<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception e) when (e is not InvalidDataException)
        {
            throw Unreadable(e);
        }
    }

    // The format cannot tell these two causes apart.
    private static InvalidDataException Unreadable(Exception? cause = null) =>
        new("The passphrase is wrong, or the file is damaged or has been altered.", cause);
}
