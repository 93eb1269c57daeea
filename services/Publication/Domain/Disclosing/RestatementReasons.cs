namespace Mpi.Publication.Domain;

/// <summary>
/// Words a restatement's public reason from its causes. It never names a manager or a mandate, and never quotes an
/// entry's own reason, which is private.
/// </summary>
internal static class RestatementReasons
{
    public static string Suggest(Draft draft, IEnumerable<JournalEntry> causes)
    {
        var sentences = causes.Select(entry => Describe(entry.Input)).Distinct().ToList();
        if (draft.EngineFixes is not null)
            sentences.Add("An error in the calculation software was corrected.");

        return string.Join(" ", sentences);
    }

    private static string Describe(JournalPayload cause) =>
        cause switch
        {
            FileSent or UnitConfirmed or UnitRecorded => "Corrected or late data was received.",
            SubmissionVoided or RowsRetracted or EntryAbandoned => "Data that should not have been used was withdrawn.",
            MandateDecision or GradeAudited => "The administrator changed which mandates count in an index.",
            MethodologyAdopted => "A new version of the methodology was applied.",
            FrozenMonthsReopened => "Frozen months were reopened, so that changes to them could be published.",
            RecalculationRequested => "The figures were recalculated from the original files.",
            _ => "The records from which a manager's returns are calculated were changed.",
        };
}
