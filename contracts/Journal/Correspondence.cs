namespace Mpi.Contracts;

/// <summary>What became of the email that tells a manager about a query or a deadline.</summary>
internal enum EmailStatus
{
    /// <summary>It was queued for the mail server, in the same commit as its journal entry.</summary>
    Queued,

    /// <summary>The manager has no email address, so none was written.</summary>
    NoAddress,

    /// <summary>No mail server is set up, so it was only written to the outbox folder.</summary>
    NoMailServer,
}

/// <summary>Base type for a message between the operator and one manager. It changes no figure.</summary>
internal abstract record Correspondence : JournalPayload
{
    /// <summary>Ingestion fills it in. Null for a manager's own reply.</summary>
    public EmailStatus? Email { get; init; }
}

/// <summary>Opens a query to a manager. The number of the journal entry is the number of the query.</summary>
internal sealed record QueryRaised(string Text) : Correspondence
{
    public long? Submission { get; init; }
    public MandateKey? Mandate { get; init; }
    public Month? Month { get; init; }

    /// <summary>The id of the check on a draft that prompted the query. The manager is not shown it.</summary>
    public string? Check { get; init; }
}

/// <summary>Adds a message from either side to an open query.</summary>
internal sealed record QueryReplied(long Query, string Text, bool FromManager) : Correspondence;

/// <summary>Closes a query, which then takes no more replies.</summary>
/// <param name="Text">How the query was settled. The manager reads it.</param>
internal sealed record QueryClosed(long Query, string Text) : Correspondence;

/// <summary>Reminds a manager that no file has been accepted for a quarter.</summary>
internal sealed record ReminderIssued(Quarter Quarter) : Correspondence;
