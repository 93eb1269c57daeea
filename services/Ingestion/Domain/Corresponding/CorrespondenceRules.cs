namespace Mpi.Ingestion.Domain;

/// <summary>The rules for queries to managers, replies to them, and reminders (docs/queries.md).</summary>
internal static class CorrespondenceRules
{
    public const int MaxTextLength = 4000;

    /// <summary>The checks that need only the journal. The command must name a registered manager.</summary>
    public static Refusal? Check(Journal journal, JournalCommand command) =>
        command.Input switch
        {
            QueryRaised query => CheckText(query.Text)
                ?? JournalEntryRules.CheckNames(new[] { query.Mandate?.Name, query.Check }.OfType<string>()),
            QueryReplied reply => CheckIsOpen(journal, command, reply.Query) ?? CheckText(reply.Text),
            QueryClosed closure => CheckIsOpen(journal, command, closure.Query) ?? CheckText(closure.Text),
            _ => null,
        };

    /// <summary>Finds the manager that a message is to or from. Staff name none when they reply to a query.</summary>
    public static Result<ManagerRegister> ManagerOf(Journal journal, JournalCommand command)
    {
        var manager = command.Manager;
        if (manager is null && QueryOf(command.Input) is { } number)
        {
            if (!journal.Queries.TryGetValue(number, out var query))
                return NoSuchQuery(number);

            manager = query.Manager;
        }

        if (manager is null)
            return new Refusal("Name the manager.");

        return journal.FindManager(manager) is { } found
            ? found.Register
            : new Refusal(JournalEntryRules.UnknownManager(manager));
    }

    /// <summary>The number of the query that a reply or a closure belongs to. Null for any other payload.</summary>
    public static long? QueryOf(JournalPayload input) =>
        input switch
        {
            QueryReplied reply => reply.Query,
            QueryClosed closure => closure.Query,
            _ => null,
        };

    /// <summary>A manager may be asked only about a file of its own. It may have been refused or voided.</summary>
    public static Refusal? CheckSubmission(string manager, long number, SubmissionState submission) =>
        submission.Arrival?.Manager == manager ? null : $"{manager} has no submission {number}. See `mpi history`.";

    /// <summary>A reminder needs a quarter that has ended, a manager that still owes its file, and an address.</summary>
    public static Refusal? CheckReminder(Quarter quarter, ManagerDelivery delivery, DateOnly today, EmailStatus email)
    {
        var manager = delivery.Manager;
        if (today <= quarter.LastMonth.LastDay)
            return $"{quarter} has not ended, so no file is due for it yet.";

        return delivery.Status switch
        {
            Delivered.Accepted => $"{manager} has already had a file accepted for {quarter}.",
            Delivered.Checking => $"{manager} has sent a file, which is still being checked.",
            Delivered.NotTakenOn => $"{manager} had not been taken on by {quarter}, so it owes no file.",
            _ when email == EmailStatus.NoAddress =>
                $"{manager} has no email address, so no reminder was sent. Add one to its contact details.",
            _ => null,
        };
    }

    /// <remarks>Another manager's query gets the same answer as one that does not exist, so nothing is revealed.</remarks>
    private static Refusal? CheckIsOpen(Journal journal, JournalCommand command, long number)
    {
        var manager = journal.FindManager(command.Manager)?.Register.Code;
        if (!journal.Queries.TryGetValue(number, out var query) || query.Manager != manager)
            return NoSuchQuery(number);

        return query.IsClosed ? $"Query {number} is closed, and takes no more messages." : null;
    }

    private static Refusal NoSuchQuery(long number) =>
        Refusal.NotFound($"There is no query {number}. See `mpi query list`.");

    private static Refusal? CheckText(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return "The message is empty. Write some text.";
        if (text.Length > MaxTextLength)
            return $"The message has {text.Length:N0} characters. Shorten it to {MaxTextLength:N0}.";

        return text.Any(character => char.IsControl(character) && character is not ('\n' or '\t'))
            ? "The message has a control character. Use only plain text, tabs and line breaks."
            : null;
    }
}
