namespace Mpi.Portal.Pages;

/// <summary>The forms and links that settle an item on a draft's page.</summary>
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

    /// <remarks>The manager reads the question, so it never quotes the check, which may give other managers' figures.</remarks>
    public static string QueryLink(DraftCheck check, long? submission)
    {
        var question = check.Month is { } month
            ? $"Please confirm the return of {check.Mandate} for {DisplayFormat.Month(month)}, or send a correction."
            : null;
        return Links.NewQuery(check.Manager!, submission, check.Id, question);
    }

    public static string QueryLink(FileWarnings file) =>
        Links.NewQuery(
            file.Manager,
            file.Submission,
            text: $"Please explain the warnings on {file.File}, or send a correction."
        );

    public static DecisionForm Reopen() =>
        new("reopen", "Reopen", new FormField("quarter", "From quarter"), FormField.Reason)
        {
            Summary = "Restate the frozen months",
        };
}
