namespace Mpi.Contracts;

// The bodies of the portal's HTTP API that are not also messages.

/// <summary>A journal entry with what has so far come of it.</summary>
/// <param name="Verdicts">Null until it has been validated.</param>
/// <param name="Contribution">Null until it has reached the drafts.</param>
internal sealed record EntryRecord(
    JournalEntry Entry,
    ImmutableList<FileValidationResult>? Verdicts = null,
    ManagerResults? Contribution = null,
    bool Restates = false
);

internal sealed record NewDecision(JournalPayload Input, string? Manager = null, string? Reason = null);

internal sealed record NewManager(string Code, ManagerRegistered Manager, Contact Contact);

internal sealed record NewApproval(string Draft, bool AllowMissing = false);

internal sealed record NewHoliday(DateOnly Day, bool Holiday, string Reason);

/// <param name="Head">Null if ingestion did not answer.</param>
/// <param name="Cut">The last entry that has reached the drafts.</param>
internal sealed record PlatformStatus(
    ImmutableList<ServiceStatus> Services,
    long Cut,
    JournalHead? Head = null,
    ReleaseId? Published = null
);

/// <param name="Backlog">Null if the service did not answer.</param>
/// <param name="Waiting">Null, as is <paramref name="Failed"/>, if the broker did not answer.</param>
internal sealed record ServiceStatus(Role Role, Backlog? Backlog = null, int? Waiting = null, int? Failed = null);

/// <summary>An index's month, down to the rows that were sent.</summary>
/// <param name="Basis">The release or draft that is explained.</param>
/// <param name="Figure">Null if the month is withheld.</param>
internal sealed record Explanation(
    string Basis,
    Currency Currency,
    RiskCategory Category,
    Month Month,
    string Method,
    ImmutableList<ExplainedMandate> Mandates,
    ImmutableList<string> Notes,
    IndexMonth? Figure = null
);

internal sealed record ExplainedMandate(
    string Manager,
    MandateKey Mandate,
    ImmutableList<ExplainedRow> Rows,
    double? Return = null,
    string? LeftOutBecause = null
);

internal sealed record ExplainedRow(
    string Portfolio,
    double Return,
    long Submission,
    string File,
    int Line,
    string? Part = null,
    string? LeftOutBecause = null
)
{
    /// <summary>How the return was calculated, unless it stands as it was reported.</summary>
    public ImmutableList<string>? Workings { get; init; }
}

/// <summary>One line of a history, in plain words.</summary>
internal sealed record HistoryItem(
    DateTimeOffset At,
    string By,
    string What,
    long? Entry = null,
    string? Manager = null,
    string? Reason = null
);
