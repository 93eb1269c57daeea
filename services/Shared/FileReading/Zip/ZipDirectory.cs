using System.Text;
using System.Text.Unicode;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Mpi.FileReading;

/// <summary>Reads the central directory, the list of entries at the end of a ZIP.</summary>
/// <remarks>
/// The field offsets are those of PKWARE's APPNOTE, 4.3.7 and 4.3.12 to 4.3.16. Sizes come from the central directory
/// because local headers lack them when the ZIP was written as a stream. A damaged ZIP can cause an exception of any
/// type, which the callers turn into a fault.
/// </remarks>
/// <param name="Start">The position of the directory in the ZIP.</param>
/// <param name="Length">The length of the directory in bytes.</param>
internal sealed record ZipDirectory(long EntryCount, long Start, long Length)
{
    private const int EndRecordLength = 22;
    private const int Zip64LocatorLength = 20;
    private const int Zip64EndRecordLength = 56;
    private const int CentralHeaderLength = 46;
    private const int LocalHeaderLength = 30;
    private const int MaxCommentLength = ushort.MaxValue;
    private const int Zip64FieldId = 1;
    private const int AesFieldId = 0x9901;
    private const int DosCodePage = 850;

    private static ReadOnlySpan<byte> CentralHeaderSignature => "PK\u0001\u0002"u8;
    private static ReadOnlySpan<byte> LocalHeaderSignature => "PK\u0003\u0004"u8;
    private static ReadOnlySpan<byte> EndRecordSignature => "PK\u0005\u0006"u8;
    private static ReadOnlySpan<byte> Zip64EndRecordSignature => "PK\u0006\u0006"u8;
    private static ReadOnlySpan<byte> Zip64LocatorSignature => "PK\u0006\u0007"u8;

    /// <summary>Locates the directory by searching backwards for the "end of central directory" record.</summary>
    /// <returns>Null if there is no such record, as in a truncated file.</returns>
    public static ZipDirectory? Find(Stream seekable)
    {
        // Only the archive's comment can follow the end record, which bounds the search.
        var tailStart = Math.Max(0, seekable.Length - Zip64LocatorLength - EndRecordLength - MaxCommentLength);
        var tail = ReadAt(seekable, tailStart, (int)(seekable.Length - tailStart));
        for (var at = tail.LastIndexOf(EndRecordSignature); at >= 0; at = tail[..at].LastIndexOf(EndRecordSignature))
        {
            var endRecord = tail[at..];
            if (!IsCompleteEndRecord(endRecord))
                continue;
            if (at >= Zip64LocatorLength && FindZip64(seekable, tail[(at - Zip64LocatorLength)..]) is { } zip64)
                return zip64;

            var directory = new ZipDirectory(
                EntryCount: ReadUInt16LittleEndian(endRecord[10..]),
                Start: ReadUInt32LittleEndian(endRecord[16..]),
                Length: ReadUInt32LittleEndian(endRecord[12..])
            );

            // A workbook or ZIP stored inside this one has an end record too. Only the outer ZIP's directory ends
            // exactly where its end record begins.
            if (directory.Start + directory.Length == tailStart + at)
                return directory;
        }

        return null;
    }

    /// <summary>Opens an entry's bytes as they are stored, before any decryption or decompression.</summary>
    public static Stream OpenRawData(Stream seekable, ZipEntryInfo entry)
    {
        var header = ReadAt(seekable, entry.LocalHeaderOffset, LocalHeaderLength);
        if (!header.StartsWith(LocalHeaderSignature))
            throw new InvalidDataException();

        var nameLength = ReadUInt16LittleEndian(header[26..]);
        var extraLength = ReadUInt16LittleEndian(header[28..]);
        var dataStart = entry.LocalHeaderOffset + LocalHeaderLength + nameLength + extraLength;
        return new RangeStream(seekable, dataStart, entry.CompressedSize);
    }

    /// <summary>Reads the entries lazily, so that the caller can stop when there are too many.</summary>
    public IEnumerable<ZipEntryInfo> ReadEntries(Stream seekable)
    {
        var position = Start;
        for (var index = 0L; index < EntryCount; index++)
            yield return ReadEntry(seekable, ref position);
        if (position != Start + Length)
            throw new InvalidDataException();
    }

    private static bool IsCompleteEndRecord(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < EndRecordLength)
            return false;

        var commentLength = ReadUInt16LittleEndian(bytes[20..]);
        return bytes.Length >= EndRecordLength + commentLength;
    }

    private static ZipDirectory? FindZip64(Stream seekable, ReadOnlySpan<byte> locator)
    {
        var offset = ReadInt64LittleEndian(locator[8..]);
        if (!locator.StartsWith(Zip64LocatorSignature) || offset < 0 || offset > seekable.Length - Zip64EndRecordLength)
            return null;

        var endRecord = ReadAt(seekable, offset, Zip64EndRecordLength);
        if (!endRecord.StartsWith(Zip64EndRecordSignature))
            return null;

        return new ZipDirectory(
            EntryCount: ReadInt64LittleEndian(endRecord[32..]),
            Start: ReadInt64LittleEndian(endRecord[48..]),
            Length: ReadInt64LittleEndian(endRecord[40..])
        );
    }

    /// <summary>Reads one central directory header, and moves <paramref name="position"/> to the next.</summary>
    private static ZipEntryInfo ReadEntry(Stream seekable, ref long position)
    {
        var header = ReadAt(seekable, position, CentralHeaderLength);
        if (!header.StartsWith(CentralHeaderSignature))
            throw new InvalidDataException();

        var nameLength = ReadUInt16LittleEndian(header[28..]);
        var extraLength = ReadUInt16LittleEndian(header[30..]);
        var commentLength = ReadUInt16LittleEndian(header[32..]);
        var name = ReadAt(seekable, position + CentralHeaderLength, nameLength);
        var extraFields = ReadAt(seekable, position + CentralHeaderLength + nameLength, extraLength);
        position += CentralHeaderLength + nameLength + extraLength + commentLength;

        // The ZIP64 field holds its values in this order, which differs from the header's.
        var zip64Field = FindExtraField(extraFields, Zip64FieldId);
        var size = ReadSizeOrOffset(header[24..], ref zip64Field);
        var compressedSize = ReadSizeOrOffset(header[20..], ref zip64Field);
        var localHeaderOffset = ReadSizeOrOffset(header[42..], ref zip64Field);

        // The AES field holds the real compression method, and a strength of 1, 2 or 3 for 128, 192 or 256 bits.
        var aesField = FindExtraField(extraFields, AesFieldId);
        return new ZipEntryInfo(
            Name: DecodeName(name),
            Flags: ReadUInt16LittleEndian(header[8..]),
            Method: ReadUInt16LittleEndian(aesField.IsEmpty ? header[10..] : aesField[5..]),
            Time: ReadUInt16LittleEndian(header[12..]),
            Crc: ReadUInt32LittleEndian(header[16..]),
            CompressedSize: compressedSize,
            Size: size,
            LocalHeaderOffset: localHeaderOffset,
            AesKeyBytes: aesField.IsEmpty ? 0 : 8 + (8 * aesField[4])
        );
    }

    private static string DecodeName(ReadOnlySpan<byte> name)
    {
        var encoding = Utf8.IsValid(name)
            ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(DosCodePage)!;
        return encoding.GetString(name);
    }

    /// <summary>Reads a 32-bit field. If it is 0xFFFFFFFF, takes the next 64-bit value of the ZIP64 field.</summary>
    private static long ReadSizeOrOffset(ReadOnlySpan<byte> headerField, ref ReadOnlySpan<byte> zip64Field)
    {
        var value32 = ReadUInt32LittleEndian(headerField);
        if (value32 != uint.MaxValue)
            return value32;

        var value64 = ReadUInt64LittleEndian(zip64Field);
        zip64Field = zip64Field[sizeof(ulong)..];
        return checked((long)value64);
    }

    /// <summary>Returns the data of the extra field with the given ID, or an empty span.</summary>
    private static ReadOnlySpan<byte> FindExtraField(ReadOnlySpan<byte> extraFields, int id)
    {
        // Each field starts with two bytes of ID and two bytes of data length.
        const int FieldHeaderLength = 4;
        while (extraFields.Length >= FieldHeaderLength)
        {
            var fieldEnd = FieldHeaderLength + ReadUInt16LittleEndian(extraFields[2..]);
            if (fieldEnd > extraFields.Length)
                break;
            if (ReadUInt16LittleEndian(extraFields) == id)
                return extraFields[FieldHeaderLength..fieldEnd];

            extraFields = extraFields[fieldEnd..];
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

    /// <summary>A range of the ZIP. It seeks before each read, so several entries can be open at once.</summary>
    private sealed class RangeStream(Stream seekable, long start, long length) : ForwardStream(seekable)
    {
        private long bytesRead;

        public override int Read(Span<byte> buffer)
        {
            Inner.Position = start + bytesRead;
            var count = Inner.Read(buffer[..(int)Math.Min(buffer.Length, length - bytesRead)]);
            bytesRead += count;
            return count;
        }
    }
}
