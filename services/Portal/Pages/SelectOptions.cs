using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc.Rendering;

namespace Mpi.Portal.Pages;

/// <summary>Builds the <c>option</c> elements of an HTML <c>select</c>.</summary>
internal static class SelectOptions
{
    /// <summary>One choice for each member of an enum, labelled by <paramref name="text"/> or by its name.</summary>
    public static List<(string Value, string Text)> For<T>(Func<T, string>? text = null)
        where T : struct, Enum =>
        [.. Enum.GetValues<T>().Select(member => ($"{member}", text?.Invoke(member) ?? $"{member}"))];

    public static IHtmlContent Render<T>(string? selected, Func<T, string>? text = null)
        where T : struct, Enum => Render(For(text), selected);

    public static IHtmlContent Render(IEnumerable<(string Value, string Text)> choices, string? selected)
    {
        var options = new HtmlContentBuilder();
        foreach (var (value, text) in choices)
        {
            var option = new TagBuilder("option") { Attributes = { ["value"] = value } };
            if (Names.Match(value, selected))
                option.Attributes["selected"] = "";
            option.InnerHtml.Append(text);
            options.AppendHtml(option);
        }

        return options;
    }
}
