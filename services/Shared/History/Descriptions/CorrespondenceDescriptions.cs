namespace Mpi.History;

/// <summary>Describes queries to managers, replies and reminders in one line, without their text.</summary>
internal static class CorrespondenceDescriptions
{
    public static string Summarise(this Correspondence message)
    {
        var action = message switch
        {
            QueryRaised query => $"Raised a query{query.About()}",
            QueryReplied { FromManager: true } answer => $"Answered query {answer.Query}",
            QueryReplied reply => $"Replied to query {reply.Query}",
            QueryClosed closure => $"Closed query {closure.Query}",
            ReminderIssued reminder => $"Issued a reminder for {reminder.Quarter}",
            _ => throw new ArgumentException($"{message.GetType().Name} has no description.", nameof(message)),
        };
        return message.Email is { } email ? $"{action} ({email.Describe()})" : action;
    }

    public static string Describe(this EmailStatus status) =>
        status switch
        {
            EmailStatus.NoAddress => "not emailed, because the manager has no email address",
            EmailStatus.NoMailServer => "not emailed, because no mail server is set up",
            _ => "emailed",
        };

    /// <returns>Text such as " about submission 7, Core (GBP), 2025-01". Empty for a query about nothing in particular.</returns>
    public static string About(this QueryRaised query) => About(query.Submission, query.Mandate, query.Month);

    /// <inheritdoc cref="About(QueryRaised)"/>
    public static string About(this QueryDetails query) => About(query.Submission, query.Mandate, query.Month);

    private static string About(long? submission, MandateKey? mandate, Month? month)
    {
        object?[] subjects = [submission is null ? null : $"submission {submission}", mandate, month];
        var listed = string.Join(", ", subjects.OfType<object>());
        return listed == "" ? "" : $" about {listed}";
    }
}
