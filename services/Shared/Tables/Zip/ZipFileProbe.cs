using static System.Buffers.Binary.BinaryPrimitives;

namespace Mpi.Tables;

internal static class ZipFileProbe
{
    private const int EndRecordLength = 22;

    /// <summary>Whether the stream starts as a ZIP but has no end record, as during an upload. Its position is kept.</summary>
    public static bool IsCutShort(Stream seekable)
    {
        var position = seekable.Position;
        try
        {
            return StartsAsZip(seekable) && DeclaredEntries(seekable) is null;
        }
        finally
        {
            seekable.Position = position;
        }
    }

    public static bool StartsAsZip(Stream seekable) => FileSignature.IsZip(new SourceFile("", seekable).ReadHead(4));

    /// <summary>The count in the end record, or null if there is no such record. ZIP64 may put 65,535 there for any count.</summary>
    public static int? DeclaredEntries(Stream seekable)
    {
        // Only a comment, of up to 65,535 bytes, may follow the record.
        Span<byte> tail = new byte[Math.Min(seekable.Length, EndRecordLength + ushort.MaxValue)];
        var tailStart = seekable.Position = seekable.Length - tail.Length;
        seekable.ReadExactly(tail);

        var signature = "PK\u0005\u0006"u8;
        for (var at = tail.LastIndexOf(signature); at >= 0; at = tail[..at].LastIndexOf(signature))
        {
            var record = tail[at..];
            if (record.Length < EndRecordLength || record.Length < EndRecordLength + ReadUInt16LittleEndian(record[20..]))
                continue;

            // A workbook stored inside the ZIP has an end record too, but its directory does not end where that record begins.
            var directoryEnd = (long)ReadUInt32LittleEndian(record[12..]) + ReadUInt32LittleEndian(record[16..]);
            var zip64 = at >= 20 && tail[(at - 20)..].StartsWith("PK\u0006\u0007"u8);
            if (zip64 || directoryEnd == tailStart + at)
                return ReadUInt16LittleEndian(record[10..]);
        }

        return null;
    }
}
