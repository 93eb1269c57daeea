using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Mpi.FileReading;

/// <summary>Decrypts and authenticates an entry in WinZip's AES format (AE-1 or AE-2).</summary>
/// <remarks>
/// The entry holds a salt, a password verifier, the data encrypted with AES in counter mode, and the start of an
/// HMAC-SHA1 of the encrypted data. AES, PBKDF2 and HMAC all come from .NET. docs/decisions/0006-zip-files.md explains
/// why no ZIP library does this work.
/// </remarks>
internal sealed class ZipAesStream : ForwardStream
{
    // The format fixes these values.
    private const int Pbkdf2Iterations = 1_000;
    private const int VerifierLength = 2;
    private const int AuthenticationCodeLength = 10;
    private const int AesBlockLength = 16;

    // Many counter blocks are encrypted in one call, for speed.
    private const int KeystreamLength = 16 * 1024;

    private readonly Aes aes = Aes.Create();
    private readonly IncrementalHash hmac;
    private readonly byte[] counterBlocks = new byte[KeystreamLength];
    private readonly byte[] keystream = new byte[KeystreamLength];
    private int keystreamUsed = KeystreamLength;
    private long counter;
    private long bytesLeft;
    private bool isAuthenticated;

    private ZipAesStream(Stream rawData, long dataLength, byte[] aesKey, byte[] hmacKey)
        : base(rawData)
    {
        hmac = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA1, hmacKey);
        aes.Key = aesKey;
        bytesLeft = dataLength;
    }

    /// <summary>Derives the keys from the password, and starts decrypting.</summary>
    /// <returns>Null if the password does not match the entry's verifier.</returns>
    public static Stream? Open(Stream rawData, ZipEntryInfo entry, byte[] password)
    {
        var keyLength = entry.AesKeyBytes;
        var saltLength = keyLength / 2;
        var header = new byte[saltLength + VerifierLength];
        rawData.ReadExactly(header);

        // The derived bytes are the AES key, then the HMAC key, then the verifier.
        var derived = Rfc2898DeriveBytes.Pbkdf2(
            password,
            salt: header[..saltLength],
            Pbkdf2Iterations,
            HashAlgorithmName.SHA1,
            outputLength: (2 * keyLength) + VerifierLength
        );
        if (!derived.AsSpan(^VerifierLength).SequenceEqual(header.AsSpan(^VerifierLength)))
            return null;

        return new ZipAesStream(
            rawData,
            dataLength: entry.CompressedSize - header.Length - AuthenticationCodeLength,
            aesKey: derived[..keyLength],
            hmacKey: derived[keyLength..^VerifierLength]
        );
    }

    /// <summary>Decrypts the next bytes. The data is authenticated only once a read reaches the end.</summary>
    public override int Read(Span<byte> buffer)
    {
        if (bytesLeft == 0)
        {
            Authenticate();
            return 0;
        }

        if (keystreamUsed == KeystreamLength)
            RefillKeystream();

        var count = (int)Math.Min(bytesLeft, Math.Min(buffer.Length, KeystreamLength - keystreamUsed));
        var data = buffer[..count];
        Inner.ReadExactly(data);
        hmac.AppendData(data);
        for (var i = 0; i < data.Length; i++)
            data[i] ^= keystream[keystreamUsed + i];

        keystreamUsed += count;
        bytesLeft -= count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            aes.Dispose();
            hmac.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>Encrypts the next counter values, because .NET has no counter mode of its own.</summary>
    /// <remarks>WinZip's counter starts at 1 and is little-endian.</remarks>
    private void RefillKeystream()
    {
        for (var offset = 0; offset < KeystreamLength; offset += AesBlockLength)
            BinaryPrimitives.WriteInt64LittleEndian(counterBlocks.AsSpan(offset), ++counter);
        aes.EncryptEcb(counterBlocks, keystream, PaddingMode.None);
        keystreamUsed = 0;
    }

    private void Authenticate()
    {
        if (isAuthenticated)
            return;

        Span<byte> storedCode = stackalloc byte[AuthenticationCodeLength];
        Inner.ReadExactly(storedCode);
        var computedCode = hmac.GetHashAndReset().AsSpan(0, AuthenticationCodeLength);
        isAuthenticated = CryptographicOperations.FixedTimeEquals(storedCode, computedCode);
        if (!isAuthenticated)
            throw new InvalidDataException();
    }
}
