namespace Mpi.Contracts;

// Request and response bodies of the portal's HTTP API, other than those that are also bus messages.

/// <summary>A journal entry and the results that it has produced so far.</summary>
/// <param name="Verdicts">The validation results. Null until the entry has been validated.</param>
/// <param name="Contribution">The manager's results after the entry. Null until the drafts include the entry.</param>
internal sealed record EntryRecord(
    JournalEntry Entry,
    ImmutableList<FileValidationResult>? Verdicts = null,
    ManagerResults? Contribution = null,
    bool Restates = false
);

internal sealed record NewDecision(JournalPayload Input, string? Manager = null, string? Reason = null);

internal sealed record NewManager(string Code, ManagerRegistered Manager, Contact Contact);

internal sealed record NewApproval(string Draft, bool AllowMissing = false)
{
    /// <inheritdoc cref="Release.ApprovalNote"/>
    public string? Note { get; init; }

    /// <summary>A restatement's public reason. If none is given, the reason that its review suggests is used.</summary>
    public string? RestatementReason { get; init; }
}

internal sealed record NewHoliday(DateOnly Day, bool Holiday, string Reason);

internal sealed record NewDiscard(string Reason);

/// <summary>How far the drafts are behind the journal.</summary>
/// <param name="Journal">The number of the last entry that is known to be in the journal.</param>
/// <param name="Drafted">The number of the last entry that the drafts include.</param>
internal sealed record DraftProgress(long Journal, long Drafted)
{
    /// <summary>A warning for anyone who reads the drafts, or null if they are up to date.</summary>
    [JsonIgnore]
    public string? Warning =>
        Drafted < Journal
            ? $"The drafts are behind the journal: they include {Drafted:N0} of its {Journal:N0} entries."
            : null;
}

/// <summary>The state of each service, and how much of the journal has been processed.</summary>
/// <param name="Head">The journal's last entry. Null if the ingestion service did not respond.</param>
/// <param name="Cut">The number of the last journal entry that the drafts include.</param>
internal sealed record PlatformStatus(
    ImmutableList<ServiceStatus> Services,
    long Cut,
    JournalHead? Head = null,
    ReleaseId? Published = null
);

/// <param name="Backlog">Null if the service did not answer.</param>
/// <param name="Waiting">Null, as is <paramref name="Failed"/>, if the broker did not answer.</param>
internal sealed record ServiceStatus(Role Role, Backlog? Backlog = null, int? Waiting = null, int? Failed = null);

/// <summary>Explains an index's return for one month, down to the submitted rows.</summary>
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
)
{
    /// <summary>The mandate's share of the index in the month. Null if it is left out, or the month is withheld.</summary>
    public double? Weight { get; init; }
}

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
    /// <summary>The steps of the calculation. Null if the return is used as reported.</summary>
    public ImmutableList<string>? Workings { get; init; }
}

/// <summary>One item in the audit history, described for display.</summary>
internal sealed record HistoryItem(
    DateTimeOffset At,
    string By,
    string What,
    long? Entry = null,
    string? Manager = null,
    string? Reason = null
);
