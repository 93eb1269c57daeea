namespace Mpi.Contracts;

/// <summary>Base type for an operator's decision about one submitted file.</summary>
/// <param name="Submission">The journal number of the file.</param>
internal abstract record SubmissionDecision(long Submission) : JournalPayload;

/// <summary>Withdraws a file. The manager's later files are validated again without it.</summary>
internal sealed record SubmissionVoided(long Submission) : SubmissionDecision(Submission);

/// <summary>Confirms whether one file's returns are fractions or percentages, where that was ambiguous.</summary>
internal sealed record UnitConfirmed(long Submission, ReturnUnit Unit) : SubmissionDecision(Submission);

/// <summary>Acknowledges a file's warnings, so that the file stops blocking approval.</summary>
internal sealed record WarningsAcknowledged(long Submission) : SubmissionDecision(Submission);

/// <summary>Reads a manager's files again and recalculates all that follows from them.</summary>
/// <param name="From">Files accepted for earlier quarters are not read again.</param>
internal sealed record RecalculationRequested(Quarter? From = null) : JournalPayload;
