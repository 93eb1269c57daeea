using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Html.Parser.Tokens.Struct;
using AngleSharp.Text;

namespace Mpi.FileReading;

/// <summary>
/// Splits HTML into tags and text with AngleSharp's tokenizer, which runs no script and fetches nothing.
/// </summary>
/// <remarks>AngleSharp's DOM is not used: it has no bound on memory, and closes a table that was cut short.</remarks>
internal static class HtmlTokens
{
    public static IEnumerable<HtmlToken> Of(string text)
    {
        using var source = new TextSource(new ReadOnlyMemoryTextSource(text));
        using var tokenizer = new HtmlTokenizer(source, HtmlEntityProvider.ResolverExtended)
        {
            DisableElementPositionTracking = true,
            ShouldEmitAttribute = IsWanted,
        };
        tokenizer.Error += (_, error) =>
        {
            if (error.Code == (int)HtmlParseError.EOF)
                throw Truncated("it ends inside a tag or a comment");
        };

        for (var token = tokenizer.Get(); token.Type != HtmlTokenType.EndOfFile; token = tokenizer.Get())
        {
            // The content of these elements is text, even where it looks like tags (WHATWG HTML, 13.2.6.2).
            if (token is HtmlTagToken { Type: HtmlTokenType.StartTag, IsSelfClosing: false } && HasRawText(token.Name))
                tokenizer.State = token.Name == "script" ? HtmlParseMode.Script : HtmlParseMode.Rawtext;
            yield return token;
        }
    }

    public static bool HasRawText(string element) =>
        element is "script" or "style" or "title" or "textarea" or "iframe";

    /// <summary>An attribute's value, or null if it is absent or empty.</summary>
    public static string? Find(this HtmlTagToken tag, string attribute) =>
        tag.GetAttribute(attribute) is { Length: > 0 } value ? value : null;

    public static RefusalException Truncated(string sign) =>
        new(
            "damaged-file",
            $"The HTML file looks cut short: {sign}. Send the whole file again, or save it as XLSX or CSV."
        );

    /// <summary>
    /// Selects the attributes to keep. The tokenizer compares each kept attribute with all the others, so keeping every
    /// one would take quadratic time.
    /// </summary>
    private static bool IsWanted(ref StructHtmlToken token, ReadOnlyMemory<char> name) =>
        name.Span
            is "colspan"
                or "rowspan"
                or "class"
                or "style"
                or "hidden"
                or "type"
                or "name"
                or "content"
                or "x:num"
                or "x:err"
                or "sdval"
                or "sdnum"
                or "data-t"
                or "data-v"
                or "data-z";
}
