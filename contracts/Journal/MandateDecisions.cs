namespace Mpi.Contracts;

internal abstract record MandateDecision(MandateKey Mandate) : Input;

/// <param name="Mandate">Null for the manager's own grade. A mandate's grade overrides it.</param>
internal sealed record GradeAudited(Grade Grade, Quarter From, MandateKey? Mandate = null) : Input
{
    public override string Describe() => $"Graded {Mandate?.ToString() ?? "the manager"} {Grade} from {From}";
}

/// <summary>The operator accepts the manager's own choice in place of the category measured at take-on.</summary>
internal sealed record CategoryDeclared(MandateKey Mandate, RiskCategory Category) : MandateDecision(Mandate)
{
    public override string Describe() => $"Accepted {Category} as the declared category of {Mandate}";
}

internal sealed record MandateMoved(MandateKey Mandate, RiskCategory Category, Quarter From) : MandateDecision(Mandate)
{
    public override string Describe() => $"Moved {Mandate} to {Category} from {From}";
}

internal sealed record MandateExcluded(MandateKey Mandate, Quarter Quarter) : MandateDecision(Mandate)
{
    public override string Describe() => $"Excluded {Mandate} for {Quarter}";
}

/// <summary>Lifts an exclusion.</summary>
internal sealed record MandateReinstated(MandateKey Mandate, Quarter Quarter) : MandateDecision(Mandate)
{
    public override string Describe() => $"Reinstated {Mandate} for {Quarter}";
}

/// <summary>Removes the months of a portfolio, of a mandate, or of a portfolio in a mandate. A later file may send them again.</summary>
/// <param name="Source">Null for reported returns.</param>
internal sealed record RowsRetracted(
    Month From, Month To, string? Reference = null, MandateKey? Mandate = null, Source? Source = null) : Input
{
    public override string Describe() =>
        $"Retracted {(Source is null or Contracts.Source.Reported ? "" : $"the {Source.ToString()!.ToLowerInvariant()} of ")}"
        + $"{string.Join(" in ", new object?[] { Reference, Mandate }.OfType<object>())} "
        + (From == To ? $"for {From}" : $"from {From} to {To}");
}
