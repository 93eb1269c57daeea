namespace Mpi.Ingestion.Domain;

internal sealed record RecalculationStarted(JournalEntry Entry);

/// <param name="Restatement">The draft in which it ended, or null for no change to any published figure.</param>
internal sealed record RecalculationConcluded(string? Restatement = null);

/// <summary>
/// A decision or a price correction that reopens one manager's past, from its entry to its effect on the published figures.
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
                    or ReferenceFiled { Corrections: > 0 }
            };
}
