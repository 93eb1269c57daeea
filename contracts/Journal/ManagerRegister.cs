namespace Mpi.Contracts;

/// <summary>What the journal says of one manager. Each service that needs it builds its own copy from the entries.</summary>
internal sealed record ManagerRegister
{
    public string Code { get; init; } = "";
    public string Name { get; init; } = "";
    public Grade FirstGrade { get; init; }
    public ReturnUnit? Unit { get; init; }
    public MethodologySchedule Methodology { get; init; } = MethodologySchedule.Original;
    public ImmutableList<StrategyDeclared> Strategies { get; init; } = [];
    public ImmutableList<PortfoliosClosed> Closures { get; init; } = [];

    /// <summary>Every portfolio ever drawn to replace one in a grade B sample.</summary>
    public ImmutableList<string> Replacements { get; init; } = [];

    /// <summary>Audits and decisions about mandates, oldest first.</summary>
    public ImmutableList<JournalPayload> Decisions { get; init; } = [];

    public CompositeRegister Composites { get; init; } = new();

    public bool IsCalled(string manager) => Names.Match(manager, Code) || Names.Match(manager, Name);

    /// <summary>The declared last month of each closed portfolio, by reference.</summary>
    public Dictionary<string, Month> LastMonths()
    {
        var months = new Dictionary<string, Month>(Names.Comparer);
        Closures.ForEach(closure => closure.References.ForEach(reference => months[reference] = closure.LastMonth));
        return months;
    }

    public Grade GradeIn(Quarter quarter) =>
        Decisions.OfType<GradeAudited>().LastOrDefault(audit => audit.Mandate is null && audit.From <= quarter)?.Grade
        ?? FirstGrade;

    public MandateDecisionHistory StandingOf(MandateKey mandate) =>
        new(
            FirstGrade,
            Decisions.FindAll(decision =>
                decision is GradeAudited { Mandate: null }
                || ((decision as GradeAudited)?.Mandate ?? (decision as MandateDecision)?.Mandate) == mandate
            )
        );
}
