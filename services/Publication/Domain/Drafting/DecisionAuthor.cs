namespace Mpi.Publication.Domain;

/// <summary>
/// The author of a decision that no second person has approved yet. The four-eyes rule bars the author from approving a
/// draft that depends on the decision.
/// </summary>
/// <param name="From">The first quarter that the decision affects, if it names one.</param>
/// <param name="Entry">The number of the decision's journal entry.</param>
internal sealed record DecisionAuthor(string By, string? Manager, Quarter? From, long Entry)
{
    /// <returns>Null if the entry does not need a second person's approval.</returns>
    public static DecisionAuthor? Of(JournalEntry entry) =>
        entry.Input switch
        {
            FileSent or StrategyDeclared or FormDeclared or PortfoliosClosed or PortfoliosDrawn => null,
            DraftRejected or FourEyesSet or MessageDiscarded or ReportInput => null,

            // Accepting a check or querying a manager changes no figure, and is part of the approver's own review.
            CheckAccepted or Correspondence => null,

            // A methodology change is copied to each manager. Only the platform-wide entry counts as a decision.
            MethodologyAdopted when entry.Manager is not null => null,
            var decision => new DecisionAuthor(entry.By, entry.Manager, FirstAffectedQuarter(decision), entry.Number),
        };

    /// <summary>Whether the decision affects a quarter. One that names no first quarter affects them all.</summary>
    public bool Affects(Quarter quarter) => From is null || From <= quarter;

    private static Quarter? FirstAffectedQuarter(JournalPayload decision) =>
        decision switch
        {
            GradeAudited audit => audit.From,
            MandateMoved move => move.From,
            MandateExcluded exclusion => exclusion.Quarter,
            MandateReinstated reinstatement => reinstatement.Quarter,
            SourceDeclared source => source.From,
            PolicyDeclared policy => policy.From?.Quarter,
            MethodologyAdopted version => version.From,
            _ => null,
        };
}
