using System.Text;
using System.Text.RegularExpressions;

namespace Mpi.FileReading;

internal enum Markup
{
    Html,
    Mhtml,
    SpreadsheetML,
    FlatOds,
}

/// <summary>Tells the HTML and XML formats apart by their first element.</summary>
internal static partial class MarkupSignature
{
    // Room for the comments and style sheets that may stand before the first table.
    private const int HeadBytes = 64 << 10;

    /// <summary>Null for any other content, such as delimited text whose first heading is in angle brackets.</summary>
    public static Markup? Of(SourceFile file)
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
            "WORKBOOK" when Has("urn:schemas-microsoft-com:office:spreadsheet") => Markup.SpreadsheetML,
            "DOCUMENT" when Has(OdsPackage.MediaType) => Markup.FlatOds,
            "HTML" or "HEAD" or "BODY" or "TABLE" => Markup.Html,
            _ when Has("<!doctype html") || (Has("<table") && Has("<tr")) => Markup.Html,
            _ => null,
        };

        bool Has(string text) => head.Contains(text, StringComparison.OrdinalIgnoreCase);
    }

    private static string ReadText(SourceFile file, int bytes)
    {
        var head = file.ReadHead((int)Math.Min(file.Length, bytes));
        var unmarked = head is [(byte)'<', 0, ..] ? Encoding.Unicode : Encoding.UTF8;
        using var reader = new StreamReader(new MemoryStream(head), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    // Declarations, comments and a document type, and then the element's name without its prefix.
    [GeneratedRegex(@"\A(?>\s+|<!--.*?(?:-->|\z)|<[?!][^>]*>)*<(?:[\w-]+:)?(?<name>[\w-]+)", RegexOptions.Singleline)]
    private static partial Regex FirstElement();
}
