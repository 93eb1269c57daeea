namespace Mpi.FileReading;

/// <summary>Identifies a file's format from its first bytes.</summary>
internal static class FileSignature
{
    /// <summary>How many bytes from the start of a file the checks need.</summary>
    public const int Length = 512;

    public static bool IsZip(ReadOnlySpan<byte> head) =>
        head is [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] or [0x50, 0x4B, 7, 8, ..];

    /// <summary>
    /// Checks for the Compound File Binary format, which holds XLS workbooks and password-protected XLSX workbooks.
    /// </summary>
    public static bool IsCompoundFile(ReadOnlySpan<byte> head) =>
        head is [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..];

    /// <summary>
    /// Names an unsupported format that is commonly sent by mistake, so that the error can say what was received.
    /// </summary>
    /// <returns>Null if the format is not recognised.</returns>
    public static string? UnsupportedFormat(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x1F, 0x8B, ..] => "a gzip archive",
            [0x37, 0x7A, 0xBC, 0xAF, ..] => "a 7z archive",
            [0x52, 0x61, 0x72, 0x21, 0x1A, ..] => "a RAR archive",
            [0x89, 0x50, 0x4E, 0x47, ..] or [0xFF, 0xD8, 0xFF, ..] => "a picture",
            [0xEF, 0xBB, 0xBF, .. var text] => UnsupportedTextFormat(text),
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) => "a tar archive",
            _ => UnsupportedTextFormat(head),
        };

    private static string? UnsupportedTextFormat(ReadOnlySpan<byte> head) =>
        head.TrimStart(" \t\r\n"u8) switch
        {
            var text when text.StartsWith("%PDF-"u8) => "a PDF document",
            var text when text.StartsWith("-----BEGIN PGP"u8) => "a PGP message",
            var text when text.StartsWith("<?xml"u8) => "an XML document",
            var text
                when text.StartsWith("<!"u8)
                    || text.StartsWith("<html"u8)
                    || text.StartsWith("<HTML"u8)
                    || text.StartsWith("<table"u8) => "a web page",
            _ => null,
        };
}
