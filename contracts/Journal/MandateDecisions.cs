namespace Mpi.Contracts;

/// <summary>Base type for an operator's decision about one mandate.</summary>
internal abstract record MandateDecision(MandateKey Mandate) : JournalPayload;

/// <summary>Sets the data quality grade of a manager, or of one mandate, from a quarter on.</summary>
/// <param name="Mandate">Null for the manager's own grade. A mandate's grade overrides it.</param>
internal sealed record GradeAudited(Grade Grade, Quarter From, MandateKey? Mandate = null) : JournalPayload;

/// <summary>The operator accepts the manager's own choice in place of the category measured at take-on.</summary>
internal sealed record CategoryDeclared(MandateKey Mandate, RiskCategory Category) : MandateDecision(Mandate);

/// <summary>Moves a mandate to another risk category from a quarter on.</summary>
internal sealed record MandateMoved(MandateKey Mandate, RiskCategory Category, Quarter From) : MandateDecision(Mandate);

/// <summary>Leaves a mandate out of the indices for one quarter.</summary>
internal sealed record MandateExcluded(MandateKey Mandate, Quarter Quarter) : MandateDecision(Mandate);

/// <summary>Lifts an exclusion.</summary>
internal sealed record MandateReinstated(MandateKey Mandate, Quarter Quarter) : MandateDecision(Mandate);

/// <summary>Gives a mandate a new name, under which it continues with its history and all decisions about it.</summary>
internal sealed record MandateRenamed(MandateKey Mandate, string NewName) : MandateDecision(Mandate)
{
    [JsonIgnore]
    public MandateKey NewKey => Mandate with { Name = NewName };

    /// <summary>The key that any mandate has after this rename.</summary>
    public MandateKey Apply(MandateKey key) => key == Mandate ? NewKey : key;
}

/// <summary>
/// Removes the months of a portfolio, of a mandate, or of a portfolio in a mandate. A later file may send them again.
/// </summary>
/// <param name="Source">Null for reported returns.</param>
internal sealed record RowsRetracted(
    Month From,
    Month To,
    string? Reference = null,
    MandateKey? Mandate = null,
    Source? Source = null
) : JournalPayload;
