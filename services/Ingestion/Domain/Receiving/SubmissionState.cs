using Mpi.History;

namespace Mpi.Ingestion.Domain;

internal sealed record SubmissionArrived(JournalEntry Entry);

internal sealed record SubmissionDecided(JournalEntry Entry);

/// <param name="Entry">The journal entry that had the file validated: its own, or a later decision's.</param>
internal sealed record SubmissionJudged(long Entry, FileValidationResult Verdict);

/// <summary>A submission as the calendar needs to know it.</summary>
internal sealed record FiledSubmission(
    long Id,
    string Manager,
    DateTimeOffset At,
    Outcome? Outcome = null,
    Quarter? Quarter = null,
    bool Late = false,
    Source Source = Source.Reported
);

/// <summary>What has happened to one file.</summary>
internal sealed record SubmissionState
{
    public JournalEntry? Arrival { get; init; }
    public bool Voided { get; init; }
    public SubmissionJudged? Latest { get; init; }

    public static string StreamOf(long submission) => $"submission-{submission}";

    public SubmissionState After(object stored) =>
        stored switch
        {
            SubmissionArrived arrived => this with { Arrival = arrived.Entry },
            SubmissionDecided decided => this with { Voided = Voided || decided.Entry.Input is SubmissionVoided },
            _ => this with { Latest = (SubmissionJudged)stored },
        };

    public string? Fault(SubmissionDecision decision) =>
        Arrival is null ? $"There is no submission {decision.Submission}. See `mpi history`."
        : Voided ? $"Submission {decision.Submission} has been voided. To have it back, send the file again."
        : null;

    public FiledSubmission Filed() =>
        new(
            Arrival!.Number,
            Arrival.Manager!,
            Arrival.At,
            Latest?.Verdict.Outcome,
            Latest?.Verdict.Quarter,
            Latest?.Verdict.Late ?? false,
            Latest?.Verdict.Source ?? Source.Reported
        );
}
