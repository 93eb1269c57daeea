namespace Mpi.Contracts;

/// <summary>
/// One manager's details and the decisions about it, built from its journal entries. Each service that needs the
/// register builds its own copy.
/// </summary>
internal sealed record ManagerRegister
{
    public string Code { get; init; } = "";
    public string Name { get; init; } = "";

    /// <summary>The data quality grade given at registration.</summary>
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

    public bool HasCodeOrName(string manager) => Names.Match(manager, Code) || Names.Match(manager, Name);

    /// <summary>The declared last month of each closed portfolio, by reference.</summary>
    public Dictionary<string, Month> LastMonths()
    {
        var months = new Dictionary<string, Month>(Names.Comparer);
        foreach (var closure in Closures)
        {
            foreach (var reference in closure.References)
                months[reference] = closure.LastMonth;
        }

        return months;
    }

    /// <summary>The manager's own grade in a quarter. A mandate can have a different one.</summary>
    public Grade GradeIn(Quarter quarter) =>
        Decisions.OfType<GradeAudited>().LastOrDefault(audit => audit.Mandate is null && audit.From <= quarter)?.Grade
        ?? FirstGrade;

    /// <summary>The decisions that apply to a mandate, including audits of the whole manager.</summary>
    public MandateDecisionHistory DecisionsFor(MandateKey mandate) =>
        new(FirstGrade, Decisions.FindAll(decision => AppliesTo(decision, mandate)));

    private static bool AppliesTo(JournalPayload decision, MandateKey mandate) =>
        decision switch
        {
            GradeAudited audit => audit.Mandate is null || audit.Mandate == mandate,
            MandateDecision mandateDecision => mandateDecision.Mandate == mandate,
            _ => false,
        };
}
