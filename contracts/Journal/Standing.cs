namespace Mpi.Contracts;

/// <summary>The operator's decisions that bear on one mandate, oldest first. Of two that cover a quarter, the later one holds.</summary>
internal sealed record Standing(Grade FirstGrade, ImmutableList<Input> Decisions)
{
    [JsonIgnore]
    public RiskCategory? Declared => Last<CategoryDeclared>(_ => true)?.Category;

    [JsonIgnore]
    public MandateForm? Form => Last<FormDeclared>(_ => true)?.Form;

    public Grade GradeIn(Quarter quarter) =>
        (Last<GradeAudited>(audit => audit.From <= quarter && audit.Mandate is not null)
            ?? Last<GradeAudited>(audit => audit.From <= quarter))
        ?.Grade ?? FirstGrade;

    public Source? SourceIn(Quarter quarter) => Last<SourceDeclared>(declared => declared.From <= quarter)?.Source;

    public MandateMoved? MoveIn(Quarter quarter) => Last<MandateMoved>(move => move.From <= quarter);

    public bool IsExcludedIn(Quarter quarter) =>
        Last<MandateDecision>(decision => ((decision as MandateExcluded)?.Quarter ?? (decision as MandateReinstated)?.Quarter) == quarter)
            is MandateExcluded;

    private T? Last<T>(Func<T, bool> applies) where T : Input => Decisions.IsEmpty ? null : Decisions.OfType<T>().LastOrDefault(applies);
}
