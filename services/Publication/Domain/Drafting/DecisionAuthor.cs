namespace Mpi.Publication.Domain;

/// <summary>Someone whose decision no second person has yet approved.</summary>
/// <param name="From">The first quarter on which the decision bears, if it names one.</param>
/// <param name="Entry">The latest entry of this kind.</param>
internal sealed record DecisionAuthor(string By, string? Manager, Quarter? From, long Entry)
{
    public static DecisionAuthor? Of(JournalEntry entry) =>
        entry.Input switch
        {
            FileSent or StrategyDeclared or FormDeclared or PortfoliosClosed or PortfoliosDrawn => null,
            DraftRejected or FourEyesSet or ReportInput => null,

            // The copies that each manager gets are not decisions of their own.
            MethodologyAdopted when entry.Manager is not null => null,
            var decision => new DecisionAuthor(
                entry.By,
                entry.Manager,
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
                },
                entry.Number
            ),
        };
}
