namespace Mpi.Contracts;

/// <summary>A request to raise a query. The optional properties say what it is about.</summary>
/// <param name="Manager">The manager's code or name.</param>
/// <param name="Check">The id of an open check on a current draft.</param>
internal sealed record NewQuery(
    string Manager,
    string Text,
    long? Submission = null,
    MandateKey? Mandate = null,
    Month? Month = null,
    string? Check = null
);

/// <summary>The text of a reply to a query, or of the note that closes it.</summary>
internal sealed record NewQueryMessage(string Text);

internal sealed record NewReminder(string Manager, Quarter Quarter);

internal enum QueryStatus
{
    /// <summary>The manager has neither replied nor had a correction accepted since the operator last wrote.</summary>
    AwaitingManager,

    Answered,
    Closed,
}

/// <summary>A query to a manager, with its whole conversation.</summary>
/// <param name="Number">The number of the journal entry that raised it.</param>
/// <param name="Manager">The manager's code.</param>
/// <param name="Messages">Oldest first. The first is the question.</param>
internal sealed record QueryDetails(
    long Number,
    string Manager,
    QueryStatus Status,
    ImmutableList<QueryMessage> Messages
)
{
    public long? Submission { get; init; }
    public MandateKey? Mandate { get; init; }
    public Month? Month { get; init; }

    /// <summary>The id of the check on a draft that prompted the query. Null for a manager's users.</summary>
    public string? Check { get; init; }
}

internal enum QueryMessageKind
{
    /// <summary>The question, or a later reply from the operator.</summary>
    Question,

    /// <summary>A reply from the manager.</summary>
    Answer,

    /// <summary>A file that the manager sent while the query was open.</summary>
    File,

    Closure,
}

/// <summary>One step in the conversation about a query.</summary>
/// <param name="Entry">The number of its journal entry. For a file, that is the submission's number.</param>
/// <param name="Text">For a file, its name.</param>
internal sealed record QueryMessage(long Entry, DateTimeOffset At, string By, QueryMessageKind Kind, string Text)
{
    /// <summary>Whether the manager was emailed. Null for the manager's own replies and files.</summary>
    public EmailStatus? Email { get; init; }

    /// <summary>For a file, its latest outcome. Null while it is being checked.</summary>
    public Outcome? Outcome { get; init; }
}
