namespace Mpi.FileReading;

/// <summary>Decrypts PKWARE's traditional cipher (APPNOTE 6.1). Only the entry's checksum can show that the password was right.</summary>
internal sealed class ZipCryptoStream : ForwardStream
{
    private const int HeaderLength = 12;

    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(value =>
                Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320))
            ),
    ];

    private uint key0 = 0x12345678,
        key1 = 0x23456789,
        key2 = 0x34567890;

    private ZipCryptoStream(Stream packed, byte[] password)
        : base(packed) => Array.ForEach(password, Update);

    /// <summary>Null when the password fails the first check, which one wrong password in 256 passes.</summary>
    public static Stream? Open(Stream packed, ZipEntryInfo entry, byte[] password)
    {
        var stream = new ZipCryptoStream(packed, password);
        Span<byte> header = stackalloc byte[HeaderLength];
        stream.ReadExactly(header);
        return header[^1] == entry.PasswordCheckByte ? stream : null;
    }

    public override int Read(Span<byte> buffer)
    {
        var count = Inner.Read(buffer);
        foreach (ref var value in buffer[..count])
        {
            value ^= (byte)(((key2 | 2) * ((key2 | 2) ^ 1)) >> 8);
            Update(value);
        }

        return count;
    }

    private static uint Crc(uint crc, byte value) => CrcTable[(byte)crc ^ value] ^ (crc >> 8);

    private void Update(byte plain)
    {
        key0 = Crc(key0, plain);
        key1 = ((key1 + (byte)key0) * 134775813) + 1;
        key2 = Crc(key2, (byte)(key1 >> 24));
    }
}
