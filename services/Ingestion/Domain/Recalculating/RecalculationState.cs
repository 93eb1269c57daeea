namespace Mpi.Ingestion.Domain;

/// <summary>A journal entry has caused a manager's history to be recalculated.</summary>
internal sealed record RecalculationStarted(JournalEntry Entry);

/// <summary>The recalculation has reached the publication service.</summary>
/// <param name="Restatement">The id of the resulting restatement draft, or null if no published figure changed.</param>
internal sealed record RecalculationConcluded(string? Restatement = null);

/// <summary>
/// Tracks one recalculation of a manager's history, from the decision or price correction that causes it to its effect
/// on the published figures.
/// </summary>
internal sealed record RecalculationState(bool Running)
{
    public RecalculationState()
        : this(Running: false) { }

    public static string StreamOf(long entry) => $"recalculation-{entry}";

    public static bool IsStartedBy(JournalEntry entry) =>
        entry
            is {
                Manager: not null,
                Input: RecalculationRequested
                    or SubmissionVoided
                    or UnitConfirmed
                    or EntryAbandoned
                    or ReferenceFiled { Corrections: > 0 }
            };
}
