using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Mpi.FileReading;

/// <summary>
/// Scans a text file once before it is parsed, to detect its encoding, count its lines and find any quotation marks. A
/// file with too many lines is refused here, before any row is stored.
/// </summary>
internal sealed class TextFormatDetector
{
    private const int BufferBytes = 1 << 16;

    // This many consecutive non-ASCII bytes suggest a code page other than Windows-1252. Western European words never
    // have so many accented letters in a row, and words in other scripts nearly always do.
    private const int OtherScriptRunLength = 4;

    private static readonly (byte[] Mark, string Name, Encoding Encoding)[] ByteOrderMarks =
    [
        ([0xEF, 0xBB, 0xBF], "UTF-8", new UTF8Encoding(false, true)),
        ([0xFF, 0xFE, 0, 0], "UTF-32", new UTF32Encoding(false, false, true)),
        ([0, 0, 0xFE, 0xFF], "UTF-32", new UTF32Encoding(true, false, true)),
        ([0xFF, 0xFE], "UTF-16", new UnicodeEncoding(false, false, true)),
        ([0xFE, 0xFF], "UTF-16", new UnicodeEncoding(true, false, true)),
    ];

    private Encoding encoding;
    private long lineFeeds;
    private long carriageReturns;
    private int? firstInvalidLine;
    private bool hasUtf8;
    private bool hasOtherCodePage;
    private bool hasQuotes;

    private TextFormatDetector(ReadOnlySpan<byte> head)
    {
        (_, EncodingName, encoding) = ByteOrderMarks[0];
        foreach (var (mark, name, markedEncoding) in ByteOrderMarks)
        {
            if (!head.StartsWith(mark))
                continue;

            (EncodingName, encoding) = (name, markedEncoding);
            return;
        }

        // Without a byte order mark, UTF-16 is recognised by the zero byte in every ASCII character. The zeros are at
        // odd offsets in little-endian text and at even offsets in big-endian text.
        Span<int> zeros = [0, 0];
        for (var i = 0; i < head.Length; i++)
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        if (Math.Abs(zeros[0] - zeros[1]) > head.Length / 4)
            (_, EncodingName, encoding) = ByteOrderMarks[zeros[1] > zeros[0] ? 3 : 4];
    }

    public string EncodingName { get; private set; }

    public bool EndsWithLineBreak { get; private set; }

    public long Lines => Math.Max(lineFeeds, carriageReturns) + 1;

    /// <summary>
    /// The encoding, if <see cref="UnquotedRows"/> can split the file without decoding it: it has no quotation marks,
    /// and is UTF-8 or a single-byte code page. Otherwise null.
    /// </summary>
    public Encoding? UnquotedEncoding =>
        !hasQuotes && (encoding is UTF8Encoding || encoding.IsSingleByte) ? encoding : null;

    public static TextFormatDetector Detect(SourceFile file, ReadLimitTracker limitTracker)
    {
        var detector = new TextFormatDetector(file.ReadHead(FileSignature.Length));
        using var stream = file.Open();
        detector.Scan(stream, limitTracker);
        if (detector.firstInvalidLine is not null && !detector.hasUtf8)
        {
            detector.EncodingName = "Windows-1252";
            detector.encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        }

        return detector;
    }

    /// <summary>Refuses text that mixes UTF-8 with another encoding, or that has an unsupported code page.</summary>
    public void CheckEncoding()
    {
        if (firstInvalidLine is null || !(hasUtf8 || hasOtherCodePage))
            return;

        throw new RefusalException(
            "unknown-encoding",
            "The text is not all in UTF-8, UTF-16 or Windows-1252. "
                + "It mixes encodings or uses another code page, so names would be misread. "
                + "Retype the accented text on this line, or save the file as CSV UTF-8.",
            firstInvalidLine
        );
    }

    public string DecodeLeniently(byte[] bytes)
    {
        var lenient = (Encoding)encoding.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        return lenient.GetString(bytes);
    }

    /// <summary>
    /// Opens a reader that leaves the byte order mark in the text. It is trimmed from the first cell, as are the marks
    /// in the middle of concatenated files.
    /// </summary>
    public TextReader OpenReader(Stream stream) =>
        new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);

    private void Scan(Stream stream, ReadLimitTracker limitTracker)
    {
        var buffer = new byte[BufferBytes];
        var (carriedOver, linesCounted) = (0, 0L);
        while (true)
        {
            var length =
                carriedOver
                + stream.ReadAtLeast(
                    buffer.AsSpan(carriedOver),
                    buffer.Length - carriedOver,
                    throwOnEndOfStream: false
                );
            var isLastBuffer = length < buffer.Length;
            var end = isLastBuffer ? length : CharacterBoundary(buffer);
            var bytes = buffer.AsSpan(0, end);
            if (encoding is UTF8Encoding && !Ascii.IsValid(bytes))
                InspectNonAscii(bytes);

            hasQuotes = hasQuotes || bytes.Contains((byte)'"');
            (lineFeeds, carriageReturns) = (
                lineFeeds + bytes.Count((byte)'\n'),
                carriageReturns + bytes.Count((byte)'\r')
            );
            limitTracker.CountRows(Math.Max(lineFeeds, carriageReturns) - linesCounted);
            linesCounted = Math.Max(lineFeeds, carriageReturns);
            if (bytes.TrimEnd("\0\u001A \t"u8) is [.., var final])
                EndsWithLineBreak = final is (byte)'\n' or (byte)'\r';
            if (isLastBuffer)
                return;

            buffer.AsSpan(end).CopyTo(buffer);
            carriedOver = length - end;
        }
    }

    /// <summary>The line that is reached after the given bytes at the start of the current buffer.</summary>
    private int LineAfter(ReadOnlySpan<byte> bytes) =>
        (int)Math.Max(lineFeeds + bytes.Count((byte)'\n'), carriageReturns + bytes.Count((byte)'\r')) + 1;

    /// <summary>Where a full buffer can be cut without splitting a UTF-8 character.</summary>
    private static int CharacterBoundary(byte[] buffer)
    {
        var lead = buffer.AsSpan(^3).LastIndexOfAnyInRange((byte)0xC0, (byte)0xFF);
        return lead < 0 ? buffer.Length : buffer.Length - 3 + lead;
    }

    /// <summary>
    /// Detects Excel's Macintosh and MS-DOS CSV formats. They store accented letters in bytes that Windows-1252 uses
    /// for characters which never follow a lower-case letter.
    /// </summary>
    private static bool IsMacOrDosAccent(ReadOnlySpan<byte> bytes, int offset) =>
        bytes[offset] is (>= 0x82 and <= 0x84) or (>= 0x88 and <= 0x8C) or 0x8E or 0x9F
        && offset > 0
        && char.IsAsciiLetterLower((char)bytes[offset - 1]);

    /// <summary>Looks through non-ASCII bytes for valid UTF-8, invalid UTF-8 and signs of another code page.</summary>
    private void InspectNonAscii(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            hasUtf8 = true;
            return;
        }

        var (offset, runLength) = (0, 0);
        while (
            !hasOtherCodePage && bytes[offset..].IndexOfAnyInRange((byte)0x80, (byte)0xFF) is >= 0 and var asciiLength
        )
        {
            offset += asciiLength;
            if (Rune.DecodeFromUtf8(bytes[offset..], out _, out var length) == OperationStatus.Done)
            {
                hasUtf8 = true;
                offset += length;
                continue;
            }

            firstInvalidLine ??= LineAfter(bytes[..offset]);

            // 0xA0 is a no-break space, which ends a word.
            if (bytes[offset] == 0xA0)
                runLength = 0;
            else
                runLength = asciiLength == 0 ? runLength + 1 : 1;

            var isUndefinedIn1252 = bytes[offset] is 0x81 or 0x8D or 0x8F or 0x90 or 0x9D;
            hasOtherCodePage =
                runLength >= OtherScriptRunLength || isUndefinedIn1252 || IsMacOrDosAccent(bytes, offset);
            offset++;
        }
    }
}
