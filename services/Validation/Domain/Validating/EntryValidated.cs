namespace Mpi.Validation.Domain;

/// <summary>The event that is stored when one of a manager's journal entries has been validated.</summary>
/// <param name="Background">The context against which the manager's next file will be validated.</param>
internal sealed record EntryValidated(JournalEntry Entry, Validated Result, ValidationContext Background) : IStageEvent
{
    /// <summary>The message that tells the other services of this event.</summary>
    public IValidationEvent ToMessage()
    {
        if (Entry.Input is not FileSent)
            return new DecisionApplied(Entry, Result);

        return Result.Verdicts[0].Outcome == Outcome.Refused
            ? new SubmissionRejected(Entry, Result)
            : new SubmissionAccepted(Entry, Result);
    }
}
