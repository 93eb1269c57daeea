using System.Text;
using System.Text.RegularExpressions;

namespace Mpi.FileReading;

/// <summary>The HTML and XML formats that can hold tables.</summary>
internal enum Markup
{
    Html,
    Mhtml,
    SpreadsheetML,
    FlatOds,
}

/// <summary>Identifies an HTML or XML format from the file's first element.</summary>
internal static partial class MarkupSignature
{
    // Large enough for the comments and style sheets that may come before the first table.
    private const int HeadBytes = 64 << 10;

    /// <returns>Null for any other content, such as delimited text whose first heading is in angle brackets.</returns>
    public static Markup? Detect(SourceFile file)
    {
        var start = ReadText(file, FileSignature.Length).TrimStart();
        if (start.StartsWith("MIME-Version:", StringComparison.OrdinalIgnoreCase))
            return start.Contains("multipart/related", StringComparison.OrdinalIgnoreCase) ? Markup.Mhtml : null;
        if (start is not ("" or ['<', ..]))
            return null;

        var head = ReadText(file, HeadBytes);
        var name = FirstElement().Match(head).Groups["name"].Value.ToUpperInvariant();
        return name switch
        {
            "" => null,
            "WORKBOOK" when HeadContains("urn:schemas-microsoft-com:office:spreadsheet") => Markup.SpreadsheetML,
            "DOCUMENT" when HeadContains(OdsPackage.MediaType) => Markup.FlatOds,
            "HTML" or "HEAD" or "BODY" or "TABLE" => Markup.Html,
            _ when HeadContains("<!doctype html") || (HeadContains("<table") && HeadContains("<tr")) => Markup.Html,
            _ => null,
        };

        bool HeadContains(string text) => head.Contains(text, StringComparison.OrdinalIgnoreCase);
    }

    private static string ReadText(SourceFile file, int bytes)
    {
        var head = file.ReadHead((int)Math.Min(file.Length, bytes));
        var encodingWithoutBom = head is [(byte)'<', 0, ..] ? Encoding.Unicode : Encoding.UTF8;
        using var reader = new StreamReader(
            new MemoryStream(head),
            encodingWithoutBom,
            detectEncodingFromByteOrderMarks: true
        );
        return reader.ReadToEnd();
    }

    // Skips declarations, comments and a document type, then captures the first element's name without its prefix.
    [GeneratedRegex(@"\A(?>\s+|<!--.*?(?:-->|\z)|<[?!][^>]*>)*<(?:[\w-]+:)?(?<name>[\w-]+)", RegexOptions.Singleline)]
    private static partial Regex FirstElement();
}
