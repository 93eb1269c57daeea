namespace Mpi.Ingestion.Domain;

/// <summary>A file has been recorded in the journal.</summary>
internal sealed record SubmissionArrived(JournalEntry Entry);

/// <summary>A decision about the submission, such as voiding it, has been recorded.</summary>
internal sealed record SubmissionDecided(JournalEntry Entry);

/// <summary>The validation service has reported on the submission.</summary>
/// <param name="Entry">The journal entry that caused the validation: the file's own, or a later decision.</param>
internal sealed record SubmissionJudged(long Entry, FileValidationResult Verdict);

/// <summary>The summary of a submission from which the collection calendar works out who has delivered.</summary>
internal sealed record FiledSubmission(
    long Id,
    string Manager,
    DateTimeOffset At,
    Outcome? Outcome = null,
    Quarter? Quarter = null,
    bool Late = false,
    Source Source = Source.Reported
);

/// <summary>The state of one submission's event stream.</summary>
internal sealed record SubmissionState
{
    public JournalEntry? Arrival { get; init; }
    public bool Voided { get; init; }
    public SubmissionJudged? Latest { get; init; }

    public static string StreamOf(long submission) => $"submission-{submission}";

    public SubmissionState Evolve(object stored) =>
        stored switch
        {
            SubmissionArrived arrived => this with { Arrival = arrived.Entry },
            SubmissionDecided decided => decided.Entry.Input switch
            {
                SubmissionVoided => this with { Voided = true },

                // Only the abandonment of a voiding is recorded in a submission's stream.
                EntryAbandoned => this with { Voided = false },
                _ => this,
            },
            _ => this with { Latest = (SubmissionJudged)stored },
        };

    /// <summary>Returns the reason why the decision cannot apply to this submission, or null if it can.</summary>
    public Refusal? Check(SubmissionDecision decision)
    {
        if (Arrival is null)
            return $"There is no submission {decision.Submission}. See `mpi history`.";
        if (Voided)
            return $"Submission {decision.Submission} has been voided. To restore it, send the file again.";

        return null;
    }

    public FiledSubmission ToSummary() =>
        new(
            Id: Arrival!.Number,
            Manager: Arrival.Manager!,
            At: Arrival.At,
            Outcome: Latest?.Verdict.Outcome,
            Quarter: Latest?.Verdict.Quarter,
            Late: Latest?.Verdict.Late ?? false,
            Source: Latest?.Verdict.Source ?? Source.Reported
        );
}
