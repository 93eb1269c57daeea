namespace Mpi.Contracts;

/// <param name="Submission">The journal number of the file.</param>
internal abstract record SubmissionDecision(long Submission) : JournalPayload;

internal sealed record SubmissionVoided(long Submission) : SubmissionDecision(Submission);

/// <summary>Settles the unit of one file whose bare returns were in doubt.</summary>
internal sealed record UnitConfirmed(long Submission, ReturnUnit Unit) : SubmissionDecision(Submission);

internal sealed record WarningsAcknowledged(long Submission) : SubmissionDecision(Submission);

/// <summary>Reads a manager's files again and recalculates all that follows from them.</summary>
/// <param name="From">Files accepted for earlier quarters are not read again.</param>
internal sealed record RecalculationRequested(Quarter? From = null) : JournalPayload;
