using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Mpi.FileReading;

/// <summary>Decrypts WinZip's AES (AE-1 and AE-2): salt, password check, data in counter mode, and an authentication code.</summary>
internal sealed class ZipAesStream : ForwardStream
{
    private const int Iterations = 1_000,
        CheckLength = 2,
        CodeLength = 10,
        BlockLength = 16,
        PadLength = 1 << 14;

    private readonly Aes aes = Aes.Create();
    private readonly IncrementalHash code;
    private readonly byte[] counters = new byte[PadLength],
        pad = new byte[PadLength];
    private int padUsed = PadLength;
    private long block,
        remaining;
    private bool verified;

    private ZipAesStream(Stream packed, long length, byte[] key, byte[] codeKey)
        : base(packed) =>
        (remaining, aes.Key, code) = (length, key, IncrementalHash.CreateHMAC(HashAlgorithmName.SHA1, codeKey));

    /// <summary>Null when the password is wrong.</summary>
    public static Stream? Open(Stream packed, ZipRecord entry, byte[] password)
    {
        var size = entry.AesKeyBytes;
        var header = new byte[(size / 2) + CheckLength];
        packed.ReadExactly(header);
        var keys = Rfc2898DeriveBytes.Pbkdf2(
            password,
            header[..^CheckLength],
            Iterations,
            HashAlgorithmName.SHA1,
            (2 * size) + CheckLength
        );
        return keys.AsSpan(^CheckLength).SequenceEqual(header.AsSpan(^CheckLength))
            ? new ZipAesStream(
                packed,
                entry.PackedSize - header.Length - CodeLength,
                keys[..size],
                keys[size..^CheckLength]
            )
            : null;
    }

    public override int Read(Span<byte> buffer)
    {
        if (remaining == 0)
        {
            Verify();
            return 0;
        }

        if (padUsed == PadLength)
            RefillPad();

        var data = buffer[..(int)Math.Min(remaining, Math.Min(buffer.Length, PadLength - padUsed))];
        Inner.ReadExactly(data);
        code.AppendData(data);
        for (var i = 0; i < data.Length; i++)
            data[i] ^= pad[padUsed + i];
        (padUsed, remaining) = (padUsed + data.Length, remaining - data.Length);
        return data.Length;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            aes.Dispose();
            code.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>.NET has no counter mode. WinZip's counter starts at 1 and is little-endian.</summary>
    private void RefillPad()
    {
        for (var at = 0; at < PadLength; at += BlockLength)
            BinaryPrimitives.WriteInt64LittleEndian(counters.AsSpan(at), ++block);
        aes.EncryptEcb(counters, pad, PaddingMode.None);
        padUsed = 0;
    }

    private void Verify()
    {
        if (verified)
            return;

        Span<byte> stored = stackalloc byte[CodeLength];
        Inner.ReadExactly(stored);
        verified = CryptographicOperations.FixedTimeEquals(stored, code.GetHashAndReset().AsSpan(0, CodeLength));
        if (!verified)
            throw new InvalidDataException();
    }
}
