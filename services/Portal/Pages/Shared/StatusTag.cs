using Microsoft.AspNetCore.Html;

namespace Mpi.Portal.Pages;

/// <summary>Renders a short, coloured status label.</summary>
/// <remarks>The text always states the status, so nothing depends on seeing the colour.</remarks>
internal static class StatusTag
{
    /// <param name="cssClass">"good", "warn", "bad", or empty for a neutral colour.</param>
    public static IHtmlContent Of(string cssClass, string text) =>
        new HtmlContentBuilder().AppendFormat("<span class=\"tag {0}\">{1}</span>", cssClass, text);

    public static IHtmlContent Of(FileValidationResult? validation) =>
        validation?.Outcome switch
        {
            null => Of("", "Being checked"),
            Outcome.Accepted => Of("good", validation.Late ? "Accepted, late" : "Accepted"),
            Outcome.Refused => Of("bad", "Refused"),
            _ => Of("", $"{validation.Outcome}"),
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
