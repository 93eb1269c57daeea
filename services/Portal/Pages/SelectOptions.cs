using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc.Rendering;

namespace Mpi.Portal.Pages;

/// <summary>The options of a select element.</summary>
internal static class SelectOptions
{
    public static List<(string Value, string Text)> For<T>(Func<T, string>? text = null)
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(word => ($"{word}", text?.Invoke(word) ?? $"{word}"))];

    public static IHtmlContent Of<T>(string? chosen, Func<T, string>? text = null)
        where T : struct, Enum => Of(For(text), chosen);

    public static IHtmlContent Of(IEnumerable<(string Value, string Text)> choices, string? chosen)
    {
        var options = new HtmlContentBuilder();
        foreach (var (value, text) in choices)
        {
            var option = new TagBuilder("option") { Attributes = { ["value"] = value } };
            if (Names.Match(value, chosen))
                option.Attributes["selected"] = "";
            option.InnerHtml.Append(text);
            options.AppendHtml(option);
        }

        return options;
    }
}
