namespace Mpi.Portal.Pages;

/// <summary>The forms that settle an item on a draft's page.</summary>
internal static class ReviewForms
{
    private const string AcceptSummary = "Accept it, with a note";

    public static DecisionForm Accept(DraftCheck check) =>
        new("accept", "Accept", FormField.Hidden("check", check.Id), FormField.Reason) { Summary = AcceptSummary };

    public static DecisionForm Acknowledge(long submission) =>
        new("acknowledge", "Accept", FormField.Hidden("number", submission), FormField.Reason)
        {
            Summary = AcceptSummary,
        };

    public static DecisionForm Void(long submission) =>
        new("void", "Void the submission", FormField.Hidden("number", submission), FormField.Reason)
        {
            Summary = $"Void submission {submission}",
        };

    public static DecisionForm Exclude(string manager, MandateKey mandate, Quarter quarter) =>
        new(
            "exclude",
            "Exclude",
            FormField.Hidden("manager", manager),
            FormField.Hidden("name", mandate.Name),
            FormField.Hidden("currency", mandate.Currency),
            FormField.Hidden("quarter", quarter),
            FormField.Reason
        )
        {
            Summary = $"Exclude the mandate for {quarter}",
        };

    public static DecisionForm Reopen() =>
        new("reopen", "Reopen", new FormField("quarter", "From quarter"), FormField.Reason)
        {
            Summary = "Restate the frozen months",
        };
}
