using Microsoft.AspNetCore.Html;

namespace Mpi.Portal.Pages;

/// <summary>A state in a word. Its colour only repeats what the word says.</summary>
internal static class Tag
{
    public static IHtmlContent Of(string tone, string text) =>
        new HtmlContentBuilder().AppendFormat("<span class=\"tag {0}\">{1}</span>", tone, text);

    public static IHtmlContent Of(FileValidationResult? verdict) =>
        verdict?.Outcome switch
        {
            null => Of("", "Being checked"),
            Outcome.Accepted => Of("good", verdict.Late ? "Accepted, late" : "Accepted"),
            Outcome.Refused => Of("bad", "Refused"),
            _ => Of("", $"{verdict.Outcome}"),
        };

    public static IHtmlContent Of(Severity severity) =>
        Of(
            severity switch
            {
                Severity.Error => "bad",
                Severity.Warning => "warn",
                _ => "",
            },
            $"{severity}"
        );

    public static IHtmlContent Of(ManagerDelivery delivery) =>
        delivery.Status switch
        {
            Delivered.Accepted => Of("good", delivery.Late ? "Accepted, late" : "Accepted"),
            Delivered.Checking => Of("", "Being checked"),
            Delivered.Refused => Of("bad", delivery.Late ? "Refused, overdue" : "Refused"),
            Delivered.Missing => delivery.Late ? Of("bad", "Overdue") : Of("warn", "Not yet sent"),
            _ => Of("", "Not taken on"),
        };
}
