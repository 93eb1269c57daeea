namespace Mpi.Contracts;

/// <summary>
/// The result of one pipeline stage for one journal entry. Each stage publishes exactly one for every entry, even if
/// nothing changed, because the next stage processes entries in order and waits for each.
/// </summary>
internal interface IStageEvent
{
    JournalEntry Entry { get; }
}

/// <summary>Published by ingestion when it has recorded a file.</summary>
internal sealed record SubmissionReceived(JournalEntry Entry) : IStageEvent
{
    /// <summary>
    /// When the entry is sent again, the refusals that it caused the first time. They let Validation reach the same results
    /// with a later version of the code.
    /// </summary>
    public ImmutableList<FileValidationResult>? EarlierRefusals { get; init; }
}

/// <summary>Published by ingestion when it has recorded anything other than a submitted file.</summary>
internal sealed record DecisionRecorded(JournalEntry Entry) : IStageEvent
{
    /// <inheritdoc cref="SubmissionReceived.EarlierRefusals"/>
    public ImmutableList<FileValidationResult>? EarlierRefusals { get; init; }
}

/// <summary>The validation service's result for one journal entry.</summary>
/// <param name="Verdicts">
/// For a file, its validation result. For a decision, the new results of the files that it caused to be validated
/// again.
/// </param>
/// <param name="Restarts">
/// Whether <paramref name="Steps"/> rebuild the history from the start instead of adding to it.
/// </param>
internal sealed record Validated(
    ImmutableList<FileValidationResult> Verdicts,
    ImmutableList<HistoryStep> Steps,
    bool Restarts,
    ReportingStatus Filing
);

/// <summary>An event that the validation service publishes.</summary>
internal interface IValidationEvent : IStageEvent
{
    Validated Result { get; }
}

/// <summary>The file was accepted, or was the same as the last accepted one.</summary>
internal sealed record SubmissionAccepted(JournalEntry Entry, Validated Result) : IValidationEvent;

/// <summary>The file was not accepted. Its validation result says why.</summary>
internal sealed record SubmissionRejected(JournalEntry Entry, Validated Result) : IValidationEvent;

/// <summary>The validation service has processed an entry that is not a submitted file.</summary>
internal sealed record DecisionApplied(JournalEntry Entry, Validated Result) : IValidationEvent;

/// <summary>Published by the returns service, with the manager's portfolio returns after the entry.</summary>
/// <param name="Changed">The quarters whose mandate returns must be calculated again.</param>
internal sealed record PortfolioReturnsCalculated(
    JournalEntry Entry,
    ReportingStatus Filing,
    PortfolioHistory History,
    ImmutableList<Quarter> Changed,
    SourceHistories Sources
) : IStageEvent
{
    public Stored<ModelResults>? Models { get; init; }
}

/// <summary>Published by the composites service, with the manager's mandate returns and reports.</summary>
internal sealed record CompositesCalculated(
    JournalEntry Entry,
    ReportingStatus Filing,
    Stored<PortfolioHistory> History,
    Stored<MandateResults> Returns,
    ManagerReports Reports
) : IStageEvent;

/// <summary>References to all of a manager's results after a journal entry.</summary>
internal sealed record ManagerResults(
    ReportingStatus Filing,
    Stored<PortfolioHistory> History,
    Stored<MandateResults> Returns,
    Stored<RiskResults> Risk,
    ManagerReports Reports
);

/// <summary>Published by the risk service, once it has measured the risk of the manager's mandates.</summary>
internal sealed record MandatesClassified(JournalEntry Entry, ManagerResults Contribution) : IStageEvent;

/// <summary>Published by the publication service, with the drafts that await approval after the entry.</summary>
/// <param name="Restates">Whether the entry changes a figure that has been published.</param>
internal sealed record DraftsPrepared(
    JournalEntry Entry,
    ManagerResults Contribution,
    PendingDrafts Board,
    bool Restates
) : IStageEvent;

/// <summary>
/// The internal event for an approved release. Subscribers receive <see cref="IndexPublished"/> instead.
/// </summary>
internal sealed record ReleaseApproved(Release Release, PendingDrafts Board)
{
    /// <summary>The release's signature, and the keys. Null if it was not signed when it was approved.</summary>
    public SigningRecord? Signing { get; init; }
}
