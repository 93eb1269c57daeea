namespace Mpi.Contracts;

/// <summary>
/// The operator's decisions that apply to one mandate, oldest first. If two cover the same quarter, the later one
/// applies.
/// </summary>
internal sealed record MandateDecisionHistory(Grade FirstGrade, ImmutableList<JournalPayload> Decisions)
{
    [JsonIgnore]
    public RiskCategory? Declared => Decisions.OfType<CategoryDeclared>().LastOrDefault()?.Category;

    [JsonIgnore]
    public MandateForm? Form => Decisions.OfType<FormDeclared>().LastOrDefault()?.Form;

    /// <summary>The keys that the mandate had before each rename, oldest first.</summary>
    [JsonIgnore]
    public IEnumerable<MandateKey> FormerKeys => Decisions.OfType<MandateRenamed>().Select(rename => rename.Mandate);

    /// <summary>
    /// The grade in a quarter. An audit of the mandate takes precedence over an audit of its manager.
    /// </summary>
    public Grade GradeIn(Quarter quarter)
    {
        var latestAudit = Last<GradeAudited>(quarter, static (audit, quarter) =>
            audit.From <= quarter && audit.Mandate is not null
        ) ?? Last<GradeAudited>(quarter, static (audit, quarter) => audit.From <= quarter);
        return latestAudit?.Grade ?? FirstGrade;
    }

    public Source? SourceIn(Quarter quarter) =>
        Last<SourceDeclared>(quarter, static (declared, quarter) => declared.From <= quarter)?.Source;

    public MandateMoved? MoveIn(Quarter quarter) =>
        Last<MandateMoved>(quarter, static (move, quarter) => move.From <= quarter);

    /// <returns>Null if the mandate was never excluded for the quarter, or has been reinstated.</returns>
    public MandateExcluded? ExclusionIn(Quarter quarter) =>
        Last<MandateDecision>(quarter, ExcludesOrReinstates) as MandateExcluded;

    public bool IsExcludedIn(Quarter quarter) => ExclusionIn(quarter) is not null;

    private static bool ExcludesOrReinstates(MandateDecision decision, Quarter quarter) =>
        decision switch
        {
            MandateExcluded exclusion => exclusion.Quarter == quarter,
            MandateReinstated reinstatement => reinstatement.Quarter == quarter,
            _ => false,
        };

    /// <remarks>Drafting calls this for every month of every mandate, so it is written not to allocate.</remarks>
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
