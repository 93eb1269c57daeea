namespace Mpi.Contracts;

/// <summary>What a stage made of a journal entry. Each stage sends exactly one for every entry, so nobody waits for one in vain.</summary>
internal interface IStageEvent
{
    JournalEntry Entry { get; }
}

internal sealed record SubmissionReceived(JournalEntry Entry) : IStageEvent;

internal sealed record DecisionRecorded(JournalEntry Entry) : IStageEvent;

/// <param name="Verdicts">A file's own verdict, or the new verdicts of the files that a decision had validated again.</param>
/// <param name="Restarts">Whether <paramref name="Steps"/> build the history from nothing instead of adding to it.</param>
internal sealed record Validated(
    ImmutableList<FileValidationResult> Verdicts,
    ImmutableList<HistoryStep> Steps,
    bool Restarts,
    ReportingStatus Filing
);

internal interface IValidationEvent : IStageEvent
{
    Validated Result { get; }
}

/// <summary>The file was accepted, or was the same as the last accepted one.</summary>
internal sealed record SubmissionAccepted(JournalEntry Entry, Validated Result) : IValidationEvent;

internal sealed record SubmissionRejected(JournalEntry Entry, Validated Result) : IValidationEvent;

internal sealed record DecisionApplied(JournalEntry Entry, Validated Result) : IValidationEvent;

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

internal sealed record CompositesCalculated(
    JournalEntry Entry,
    ReportingStatus Filing,
    Stored<PortfolioHistory> History,
    Stored<MandateResults> Returns,
    ManagerReports Reports
) : IStageEvent;

/// <summary>All that is known of a manager's figures after a journal entry.</summary>
internal sealed record ManagerResults(
    ReportingStatus Filing,
    Stored<PortfolioHistory> History,
    Stored<MandateResults> Returns,
    Stored<RiskResults> Risk,
    ManagerReports Reports
);

internal sealed record MandatesClassified(JournalEntry Entry, ManagerResults Contribution) : IStageEvent;

/// <param name="Restates">Whether the entry changes a figure that has been published.</param>
internal sealed record DraftsPrepared(
    JournalEntry Entry,
    ManagerResults Contribution,
    PendingDrafts Board,
    bool Restates
) : IStageEvent;

/// <summary>The platform's own record of a release. Subscribers get <see cref="IndexPublished"/> instead.</summary>
internal sealed record ReleaseApproved(Release Release, PendingDrafts Board);
