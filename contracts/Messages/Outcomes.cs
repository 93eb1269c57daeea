namespace Mpi.Contracts;

/// <summary>What a stage made of a journal entry. Each stage sends exactly one for every entry, so nobody waits for one in vain.</summary>
internal interface IOutcome
{
    JournalEntry Entry { get; }
}

internal sealed record SubmissionReceived(JournalEntry Entry) : IOutcome;

internal sealed record DecisionRecorded(JournalEntry Entry) : IOutcome;

/// <param name="Verdicts">A file's own verdict, or the new verdicts of the files that a decision had validated again.</param>
/// <param name="Restarts">Whether <paramref name="Steps"/> build the history from nothing instead of adding to it.</param>
internal sealed record Validated(ImmutableList<Verdict> Verdicts, ImmutableList<HistoryStep> Steps, bool Restarts, Filing Filing);

internal interface IValidationOutcome : IOutcome
{
    Validated Result { get; }
}

/// <summary>The file was accepted, or was the same as the last accepted one.</summary>
internal sealed record SubmissionAccepted(JournalEntry Entry, Validated Result) : IValidationOutcome;

internal sealed record SubmissionRejected(JournalEntry Entry, Validated Result) : IValidationOutcome;

internal sealed record DecisionApplied(JournalEntry Entry, Validated Result) : IValidationOutcome;

/// <param name="Changed">The quarters whose mandate returns must be calculated again.</param>
internal sealed record PortfolioReturnsCalculated(
    JournalEntry Entry, Filing Filing, PortfolioHistory History, ImmutableList<Quarter> Changed, Sources Sources) : IOutcome
{
    public Stored<ModelBook>? Models { get; init; }
}

internal sealed record CompositesCalculated(
    JournalEntry Entry, Filing Filing, Stored<PortfolioHistory> History, Stored<MandateBook> Returns, Reports Reports) : IOutcome;

/// <summary>All that is known of a manager's figures after a journal entry.</summary>
internal sealed record Contribution(
    Filing Filing, Stored<PortfolioHistory> History, Stored<MandateBook> Returns, Stored<RiskBook> Risk, Reports Reports);

internal sealed record MandatesClassified(JournalEntry Entry, Contribution Contribution) : IOutcome;

/// <param name="Restates">Whether the entry changes a figure that has been published.</param>
internal sealed record DraftsPrepared(JournalEntry Entry, Contribution Contribution, DraftBoard Board, bool Restates) : IOutcome;

/// <summary>The platform's own record of a release. Subscribers get <see cref="IndexPublished"/> instead.</summary>
internal sealed record ReleaseApproved(Release Release, DraftBoard Board);
