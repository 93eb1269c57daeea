namespace Mpi.Contracts;

/// <summary>The operator's decisions that bear on one mandate, oldest first. Of two that cover a quarter, the later one holds.</summary>
internal sealed record MandateDecisionHistory(Grade FirstGrade, ImmutableList<JournalPayload> Decisions)
{
    [JsonIgnore]
    public RiskCategory? Declared => Decisions.OfType<CategoryDeclared>().LastOrDefault()?.Category;

    [JsonIgnore]
    public MandateForm? Form => Decisions.OfType<FormDeclared>().LastOrDefault()?.Form;

    public Grade GradeIn(Quarter quarter) =>
        (
            Last<GradeAudited>(quarter, static (audit, quarter) => audit.From <= quarter && audit.Mandate is not null)
            ?? Last<GradeAudited>(quarter, static (audit, quarter) => audit.From <= quarter)
        )?.Grade
        ?? FirstGrade;

    public Source? SourceIn(Quarter quarter) =>
        Last<SourceDeclared>(quarter, static (declared, quarter) => declared.From <= quarter)?.Source;

    public MandateMoved? MoveIn(Quarter quarter) =>
        Last<MandateMoved>(quarter, static (move, quarter) => move.From <= quarter);

    public bool IsExcludedIn(Quarter quarter) =>
        Last<MandateDecision>(quarter, static (decision, quarter) =>
            ((decision as MandateExcluded)?.Quarter ?? (decision as MandateReinstated)?.Quarter) == quarter
        ) is MandateExcluded;

    /// <remarks>A draft asks this of every month of every mandate, so it allocates nothing.</remarks>
    private T? Last<T>(Quarter quarter, Func<T, Quarter, bool> applies)
        where T : JournalPayload
    {
        for (var index = Decisions.Count - 1; index >= 0; index--)
        {
            if (Decisions[index] is T decision && applies(decision, quarter))
                return decision;
        }

        return null;
    }
}
