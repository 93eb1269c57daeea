using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Mpi.FileReading;

/// <summary>A quick pass over every byte, to settle the encoding and to refuse an overlong file before any row is stored.</summary>
internal sealed class TextFormatDetector
{
    private const int BufferBytes = 1 << 16;

    // Western words never have this many accented letters in a row; words in other scripts nearly always do.
    private const int ForeignRun = 4;

    private static readonly (byte[] Mark, string Name, Encoding Encoding)[] Marked =
    [
        ([0xEF, 0xBB, 0xBF], "UTF-8", new UTF8Encoding(false, true)),
        ([0xFF, 0xFE, 0, 0], "UTF-32", new UTF32Encoding(false, false, true)),
        ([0, 0, 0xFE, 0xFF], "UTF-32", new UTF32Encoding(true, false, true)),
        ([0xFF, 0xFE], "UTF-16", new UnicodeEncoding(false, false, true)),
        ([0xFE, 0xFF], "UTF-16", new UnicodeEncoding(true, false, true)),
    ];

    private Encoding encoding;
    private long lineFeeds,
        returns;
    private int? firstInvalidLine;
    private bool hasUtf8,
        foreign,
        hasQuotes;

    private TextFormatDetector(ReadOnlySpan<byte> head)
    {
        (_, EncodingName, encoding) = Marked[0];
        foreach (var (mark, name, marked) in Marked)
        {
            if (!head.StartsWith(mark))
                continue;

            (EncodingName, encoding) = (name, marked);
            return;
        }

        // Without a mark, UTF-16 shows itself by the zero in every ASCII character.
        Span<int> zeros = [0, 0];
        for (var i = 0; i < head.Length; i++)
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        if (Math.Abs(zeros[0] - zeros[1]) > head.Length / 4)
            (_, EncodingName, encoding) = Marked[zeros[1] > zeros[0] ? 3 : 4];
    }

    public string EncodingName { get; private set; }

    public bool EndsWithLineBreak { get; private set; }

    public long Lines => Math.Max(lineFeeds, returns) + 1;

    /// <summary>Null unless separators and line breaks can be told by their bytes alone.</summary>
    public Encoding? Unquoted => !hasQuotes && (encoding is UTF8Encoding || encoding.IsSingleByte) ? encoding : null;

    public static TextFormatDetector Of(SourceFile file, ReadLimitTracker budget)
    {
        var survey = new TextFormatDetector(file.ReadHead(FileSignature.Length));
        using var stream = file.Open();
        survey.Scan(stream, budget);
        if (survey.firstInvalidLine is not null && !survey.hasUtf8)
            (survey.EncodingName, survey.encoding) = (
                "Windows-1252",
                CodePagesEncodingProvider.Instance.GetEncoding(1252)!
            );
        return survey;
    }

    public void CheckEncoding()
    {
        if (firstInvalidLine is null || !(hasUtf8 || foreign))
            return;

        throw new RefusalException(
            "unknown-encoding",
            "The text is not wholly UTF-8, UTF-16 or Windows-1252: it mixes encodings or uses "
                + "another code page, so names would be misread. Retype the accented text on this line, or save the file as CSV UTF-8.",
            firstInvalidLine
        );
    }

    public string DecodeLeniently(byte[] bytes)
    {
        var lenient = (Encoding)encoding.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        return lenient.GetString(bytes);
    }

    /// <summary>The byte order mark stays in the text. It is trimmed from the first cell, as are those of joined files.</summary>
    public TextReader OpenReader(Stream stream) =>
        new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);

    private void Scan(Stream stream, ReadLimitTracker budget)
    {
        var buffer = new byte[BufferBytes];
        var (kept, spent) = (0, 0L);
        while (true)
        {
            var length =
                kept + stream.ReadAtLeast(buffer.AsSpan(kept), buffer.Length - kept, throwOnEndOfStream: false);
            var last = length < buffer.Length;
            var end = last ? length : Boundary(buffer);
            var bytes = buffer.AsSpan(0, end);
            if (encoding is UTF8Encoding && !Ascii.IsValid(bytes))
                Classify(bytes);

            hasQuotes = hasQuotes || bytes.Contains((byte)'"');
            (lineFeeds, returns) = (lineFeeds + bytes.Count((byte)'\n'), returns + bytes.Count((byte)'\r'));
            budget.SpendRows(Math.Max(lineFeeds, returns) - spent);
            spent = Math.Max(lineFeeds, returns);
            if (bytes.TrimEnd("\0\u001A \t"u8) is [.., var final])
                EndsWithLineBreak = final is (byte)'\n' or (byte)'\r';
            if (last)
                return;

            buffer.AsSpan(end).CopyTo(buffer);
            kept = length - end;
        }
    }

    /// <summary>Where a full buffer can be cut without splitting a UTF-8 character.</summary>
    private static int Boundary(byte[] buffer)
    {
        var lead = buffer.AsSpan(^3).LastIndexOfAnyInRange((byte)0xC0, (byte)0xFF);
        return lead < 0 ? buffer.Length : buffer.Length - 3 + lead;
    }

    /// <summary>Excel's Macintosh and MS-DOS formats put accents where Windows-1252 has signs that never follow a small letter.</summary>
    private static bool IsMacOrDosAccent(ReadOnlySpan<byte> bytes, int at) =>
        bytes[at] is (>= 0x82 and <= 0x84) or (>= 0x88 and <= 0x8C) or 0x8E or 0x9F
        && at > 0
        && char.IsAsciiLetterLower((char)bytes[at - 1]);

    private void Classify(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            hasUtf8 = true;
            return;
        }

        var (at, run) = (0, 0);
        while (!foreign && bytes[at..].IndexOfAnyInRange((byte)0x80, (byte)0xFF) is >= 0 and var gap)
        {
            at += gap;
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out var length) == OperationStatus.Done)
            {
                hasUtf8 = true;
                at += length;
                continue;
            }

            firstInvalidLine ??=
                (int)Math.Max(lineFeeds + bytes[..at].Count((byte)'\n'), returns + bytes[..at].Count((byte)'\r')) + 1;
            run =
                bytes[at] == 0xA0 ? 0
                : gap == 0 ? run + 1
                : 1;
            foreign =
                run >= ForeignRun || bytes[at] is 0x81 or 0x8D or 0x8F or 0x90 or 0x9D || IsMacOrDosAccent(bytes, at);
            at++;
        }
    }
}
