using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Mpi.Portal.Pages;

/// <summary>
/// The page that says what a posted form would do. Its button posts the same fields again, with the confirmation.
/// </summary>
/// <param name="Statements">What would be recorded, in sentences.</param>
internal sealed record ConfirmationStep(string Title, string ButtonText, params string[] Statements)
{
    public const string ConfirmedField = "confirmed";

    /// <summary>The calculated effect of a decision, if there is one to show.</summary>
    public DecisionEffect? Effect { get; init; }

    public string? Warning { get; init; }

    public static bool IsConfirmed(HttpRequest request) =>
        request.HasFormContentType && request.Form.ContainsKey(ConfirmedField);

    public IActionResult ToResult(ViewDataDictionary pageData) =>
        new ViewResult
        {
            ViewName = "/Pages/Shared/Confirmation.cshtml",
            ViewData = new ViewDataDictionary<ConfirmationStep>(pageData, this),
        };
}
