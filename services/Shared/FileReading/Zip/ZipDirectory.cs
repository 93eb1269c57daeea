using System.Text;
using System.Text.Unicode;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Mpi.FileReading;

/// <summary>An entry as the central directory describes it. Local headers lack the sizes when a ZIP was written as a stream.</summary>
/// <param name="AesKeyBytes">Zero unless the entry has WinZip's AES.</param>
internal sealed record ZipRecord(
    string Name,
    int Flags,
    int Method,
    int Time,
    uint Crc,
    long PackedSize,
    long Size,
    long Offset,
    int AesKeyBytes
)
{
    public bool IsDirectory => Size == 0 && Name is [.., '/' or '\\'];

    public bool IsEncrypted => (Flags & 1) != 0;

    public bool HasStrongEncryption => IsEncrypted && (Flags & 0x40) != 0;

    /// <summary>What ZipCrypto's header ends with. A streaming writer does not yet know the checksum, and uses the time.</summary>
    public byte CheckByte => (byte)((Flags & 8) != 0 ? (uint)Time >> 8 : Crc >> 24);
}

/// <summary>Reads a ZIP's central directory (PKWARE's APPNOTE, 4.3.12 to 4.3.16). Damage shows as an exception of any type.</summary>
internal sealed record ZipDirectory(long Count, long Start, long Length)
{
    private const int EndRecordLength = 22,
        LocatorLength = 20,
        RecordLength = 46,
        LocalHeaderLength = 30;
    private const int Zip64Field = 1,
        AesField = 0x9901;

    /// <summary>Null when the stream has no end record.</summary>
    public static ZipDirectory? Find(Stream seekable)
    {
        // Only a comment, of up to 65,535 bytes, may follow the record.
        var tailStart = Math.Max(0, seekable.Length - LocatorLength - EndRecordLength - ushort.MaxValue);
        var tail = ReadAt(seekable, tailStart, (int)(seekable.Length - tailStart));
        var signature = "PK\u0005\u0006"u8;
        for (var at = tail.LastIndexOf(signature); at >= 0; at = tail[..at].LastIndexOf(signature))
        {
            var end = tail[at..];
            if (end.Length < EndRecordLength || end.Length < EndRecordLength + ReadUInt16LittleEndian(end[20..]))
                continue;
            if (at >= LocatorLength && FindZip64(seekable, tail[(at - LocatorLength)..]) is { } large)
                return large;

            // A workbook stored inside the ZIP has an end record too, but its directory does not end where that record begins.
            var (length, start) = (ReadUInt32LittleEndian(end[12..]), ReadUInt32LittleEndian(end[16..]));
            if ((long)start + length == tailStart + at)
                return new ZipDirectory(ReadUInt16LittleEndian(end[10..]), start, length);
        }

        return null;
    }

    /// <summary>The entry's bytes as they are stored, perhaps encrypted and compressed.</summary>
    public static Stream OpenPacked(Stream seekable, ZipRecord entry)
    {
        var header = ReadAt(seekable, entry.Offset, LocalHeaderLength);
        var start =
            entry.Offset
            + LocalHeaderLength
            + ReadUInt16LittleEndian(header[26..])
            + ReadUInt16LittleEndian(header[28..]);
        return header.StartsWith("PK\u0003\u0004"u8)
            ? new Slice(seekable, start, entry.PackedSize)
            : throw new InvalidDataException();
    }

    public IEnumerable<ZipRecord> Read(Stream seekable)
    {
        var position = Start;
        for (var number = 0L; number < Count; number++)
            yield return ReadRecord(seekable, ref position);
        if (position != Start + Length)
            throw new InvalidDataException();
    }

    private static ZipDirectory? FindZip64(Stream seekable, ReadOnlySpan<byte> locator)
    {
        const int Zip64EndLength = 56;
        var start = ReadInt64LittleEndian(locator[8..]);
        if (!locator.StartsWith("PK\u0006\u0007"u8) || start < 0 || start > seekable.Length - Zip64EndLength)
            return null;

        var end = ReadAt(seekable, start, Zip64EndLength);
        return end.StartsWith("PK\u0006\u0006"u8)
            ? new ZipDirectory(
                ReadInt64LittleEndian(end[32..]),
                ReadInt64LittleEndian(end[48..]),
                ReadInt64LittleEndian(end[40..])
            )
            : null;
    }

    private static ZipRecord ReadRecord(Stream seekable, ref long position)
    {
        var head = ReadAt(seekable, position, RecordLength);
        if (!head.StartsWith("PK\u0001\u0002"u8))
            throw new InvalidDataException();

        var name = ReadAt(seekable, position + RecordLength, ReadUInt16LittleEndian(head[28..]));
        var extra = ReadAt(seekable, position + RecordLength + name.Length, ReadUInt16LittleEndian(head[30..]));
        position += RecordLength + name.Length + extra.Length + ReadUInt16LittleEndian(head[32..]);

        var large = Field(extra, Zip64Field);
        var (size, packedSize, offset) = (
            Widen(head[24..], ref large),
            Widen(head[20..], ref large),
            Widen(head[42..], ref large)
        );
        var aes = Field(extra, AesField);
        return new ZipRecord(
            Name: (Utf8.IsValid(name) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(850)!).GetString(
                name
            ),
            Flags: ReadUInt16LittleEndian(head[8..]),
            Method: ReadUInt16LittleEndian(aes.IsEmpty ? head[10..] : aes[5..]),
            Time: ReadUInt16LittleEndian(head[12..]),
            Crc: ReadUInt32LittleEndian(head[16..]),
            packedSize,
            size,
            offset,
            AesKeyBytes: aes.IsEmpty ? 0 : 8 + (8 * aes[4])
        );
    }

    /// <summary>A number too large for its four bytes is the next one in the ZIP64 field.</summary>
    private static long Widen(ReadOnlySpan<byte> narrow, ref ReadOnlySpan<byte> large)
    {
        if (ReadUInt32LittleEndian(narrow) is not uint.MaxValue and var small)
            return small;

        var value = ReadUInt64LittleEndian(large);
        large = large[8..];
        return checked((long)value);
    }

    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> extra, int id)
    {
        while (extra.Length >= 4 && 4 + ReadUInt16LittleEndian(extra[2..]) is var end && end <= extra.Length)
        {
            if (ReadUInt16LittleEndian(extra) == id)
                return extra[4..end];
            extra = extra[end..];
        }

        return [];
    }

    private static ReadOnlySpan<byte> ReadAt(Stream seekable, long position, int length)
    {
        var bytes = new byte[length];
        seekable.Position = position;
        seekable.ReadExactly(bytes);
        return bytes;
    }

    private sealed class Slice(Stream seekable, long start, long length) : ForwardStream(seekable)
    {
        private long taken;

        public override int Read(Span<byte> buffer)
        {
            Inner.Position = start + taken;
            var count = Inner.Read(buffer[..(int)Math.Min(buffer.Length, length - taken)]);
            taken += count;
            return count;
        }
    }
}
