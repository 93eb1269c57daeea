using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Mpi.FileReading;

/// <summary>Decodes an HTML file by the code page that it declares, or else as a text file is decoded.</summary>
internal static partial class HtmlEncoding
{
    private const int HeadBytes = 8 << 10;

    public static (string Text, string Name) Decode(byte[] bytes)
    {
        try
        {
            // Valid UTF-8 overrides the declaration. Exporters often keep a template's wrong declaration, and text in
            // another encoding is hardly ever valid UTF-8 by chance.
            if (!Utf8.IsValid(bytes) && DeclaredCodePage(bytes) is { } declared)
                return (declared.GetString(bytes), declared.WebName);

            if (EndsInsideUtf8Character(bytes))
                throw HtmlTokens.Truncated("it ends inside a character");

            // Lines of markup are not rows, so use a separate tracker that does not count them against the file's
            // limits.
            var noRowLimit = new ReadLimitTracker(new TableLimits { MaxRows = int.MaxValue }, bytes.Length);
            var format = TextFormatDetector.Detect(new SourceFile("", new MemoryStream(bytes)), noRowLimit);
            format.CheckEncoding();
            using var reader = format.OpenReader(new MemoryStream(bytes));
            return (reader.ReadToEnd(), format.EncodingName);
        }
        catch (DecoderFallbackException)
        {
            throw RefusalException.Damaged("HTML file");
        }
    }

    /// <summary>
    /// Null when there is no declaration, or it names one of the encodings that a text file may have.
    /// </summary>
    private static Encoding? DeclaredCodePage(byte[] bytes)
    {
        if (bytes is [0xEF, 0xBB, 0xBF, ..])
            return null;

        var head = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, HeadBytes));
        var name = Declaration().Match(head).Groups["name"].Value.ToLowerInvariant();
        if (name is "" or "utf-8" or "utf8" or "utf-16" or "unicode" or "us-ascii")
            return null;

        // Browsers read ISO-8859-1 as Windows-1252 (WHATWG Encoding, 4.2).
        name = name is "iso-8859-1" or "latin1" ? "windows-1252" : name;
        return CodePagesEncodingProvider.Instance.GetEncoding(
            name,
            EncoderFallback.ExceptionFallback,
            DecoderFallback.ExceptionFallback
        )
            ?? throw new RefusalException(
                "unknown-encoding",
                $"The HTML file declares the unknown encoding '{MessageText.Excerpt(name)}'. Save it as UTF-8."
            );
    }

    private static bool EndsInsideUtf8Character(ReadOnlySpan<byte> bytes)
    {
        var lead = bytes.LastIndexOfAnyInRange((byte)0xC0, (byte)0xFF);
        return lead >= 0
            && Rune.DecodeFromUtf8(bytes[lead..], out _, out _) == OperationStatus.NeedMoreData
            && Utf8.IsValid(bytes[..lead]);
    }

    [GeneratedRegex(
        """
            (?:<meta\s[^<>]*?charset|<\?xml\s[^<>]*?encoding)\s*=\s*["']?(?<name>[\w-]+)
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Declaration();
}
