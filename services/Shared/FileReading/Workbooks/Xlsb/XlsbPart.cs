using System.Buffers.Binary;
using System.Text;

namespace Mpi.FileReading;

/// <summary>The record types that are read, under their names in MS-XLSB 2.3.2 without the prefix Brt.</summary>
internal enum XlsbRecord
{
    RowHdr = 0,
    CellBlank = 1,
    CellRk = 2,
    CellError = 3,
    CellBool = 4,
    CellReal = 5,
    CellSt = 6,
    CellIsst = 7,
    FmlaString = 8,
    FmlaNum = 9,
    FmlaBool = 10,
    FmlaError = 11,

    /// <summary>The first of seven that mirror CellBlank to CellIsst, for a cell that follows the one before.</summary>
    /// <remarks>MS-XLSB does not list them, but SheetJS writes them.</remarks>
    ShortBlank = 12,
    ShortIsst = 18,
    SstItem = 19,
    Fmt = 44,
    Xf = 47,
    CellRString = 62,
    EndSheet = 130,
    WbProp = 153,
    BundleSh = 156,
    MergeCell = 176,
    BeginCellXfs = 617,
    EndCellXfs = 618,
}

/// <summary>Walks the records of one XLSB part (MS-XLSB 2.1.4), holding only the fields that are asked for.</summary>
internal sealed class XlsbPart(SourceFile file, ReadLimitTracker limitTracker) : IDisposable
{
    private readonly BufferedStream input = new(file.Open());
    private byte[] buffer = new byte[1 << 10];
    private int unread;

    public XlsbRecord Type { get; private set; }

    /// <summary>
    /// Moves to the next record. Returns false only at the end of the part, after its checksum has been verified.
    /// </summary>
    public bool Next()
    {
        while (unread > 0)
            Take(Math.Min(unread, buffer.Length));

        var first = input.ReadByte();
        if (first < 0)
            return false;

        Type = (XlsbRecord)ReadVariableLength(first, maxBytes: 2);
        unread = ReadVariableLength(input.ReadByte(), maxBytes: 4);
        return true;
    }

    public byte ReadByte() => Take(1)[0];

    public int ReadUInt16() => BinaryPrimitives.ReadUInt16LittleEndian(Take(2));

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(Take(8));

    /// <summary>Reads a row or column number, which counts from 0.</summary>
    public int ReadIndex() => ReadInt32() is >= 0 and < int.MaxValue and var index ? index : throw Damaged();

    /// <summary>Reads an RkNumber: 30 bits of an integer or of a double, which may be stored times 100.</summary>
    public double ReadRk()
    {
        var bits = ReadInt32();
        var (isTimes100, isInteger) = ((bits & 1) != 0, (bits & 2) != 0);
        var number = isInteger ? bits >> 2 : BitConverter.Int64BitsToDouble((long)(bits & ~3) << 32);
        return isTimes100 ? number / 100 : number;
    }

    /// <summary>Reads an XLNullableWideString, whose null has a length of -1 and is given as empty.</summary>
    public string ReadString(int? line = null)
    {
        var length = ReadInt32();
        if (length == -1)
            return "";
        if (length < 0 || length > unread / 2)
            throw Damaged();
        if (length > limitTracker.Limits.MaxCellLength)
            throw limitTracker.CellTooLong(line);

        return Encoding.Unicode.GetString(Take(2 * length));
    }

    /// <summary>Reads a RichStr's text. Its flags come before it, and its runs and phonetic guide after.</summary>
    public string ReadRichString(int? line = null)
    {
        ReadByte();
        return ReadString(line);
    }

    public void Dispose() => input.Dispose();

    private static RefusalException Damaged() => RefusalException.Damaged("workbook");

    /// <summary>Each byte holds seven bits, lowest first. Its high bit says that another follows.</summary>
    private int ReadVariableLength(int first, int maxBytes)
    {
        var (value, current) = (0, first);
        for (var index = 0; current >= 0; index++)
        {
            value |= (current & 0x7F) << (7 * index);
            if (current < 0x80 || index == maxBytes - 1)
                return value;

            current = input.ReadByte();
        }

        throw Damaged();
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        if (count > unread)
            throw Damaged();
        if (count > buffer.Length)
            buffer = new byte[2 * count];

        input.ReadExactly(buffer, 0, count);
        unread -= count;
        return buffer.AsSpan(0, count);
    }
}
