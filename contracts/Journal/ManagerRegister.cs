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

    /// <summary>The renames of the manager's mandates, oldest first.</summary>
    [JsonIgnore]
    public IEnumerable<MandateRenamed> Renames => Decisions.OfType<MandateRenamed>();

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

    /// <summary>A mandate's present key, given any that it has had. No two mandates ever have the same one.</summary>
    public MandateKey CurrentKey(MandateKey key) => Renames.Aggregate(key, (known, rename) => rename.Apply(known));

    public bool IsFormerKey(MandateKey key) => CurrentKey(key) != key;

    /// <summary>Every key that a mandate has had, given its present one.</summary>
    public HashSet<MandateKey> KeysOf(MandateKey mandate) =>
        [mandate, .. Renames.Select(rename => rename.Mandate).Where(former => CurrentKey(former) == mandate)];

    /// <summary>The decisions about a mandate under any of its names, and the audits of the whole manager.</summary>
    public MandateDecisionHistory DecisionsFor(MandateKey mandate)
    {
        var keys = KeysOf(mandate);
        return new(FirstGrade, Decisions.FindAll(decision => AppliesTo(decision, keys)));
    }

    private static bool AppliesTo(JournalPayload decision, HashSet<MandateKey> keys) =>
        decision switch
        {
            GradeAudited audit => audit.Mandate is null || keys.Contains(audit.Mandate),
            MandateDecision mandateDecision => keys.Contains(mandateDecision.Mandate),
            _ => false,
        };
}
