namespace Mpi.Contracts;

/// <summary>What the journal says of one manager. Each service that needs it folds its own copy with <see cref="After"/>.</summary>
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
    public ImmutableList<Input> Decisions { get; init; } = [];

    public CompositeRegister Composites { get; init; } = new();

    public ManagerRegister After(JournalEntry entry) => entry.Input switch
    {
        ManagerRegistered manager =>
            this with { Code = entry.Manager!, Name = manager.Name, FirstGrade = manager.Grade, Unit = manager.Unit },
        UnitRecorded recorded => this with { Unit = recorded.Unit },
        MethodologyAdopted version => this with { Methodology = Methodology.After(version) },
        StrategyDeclared strategy => this with
        {
            Strategies = Strategies.RemoveAll(old => old.Currency == strategy.Currency && Names.Match(old.Name, strategy.Name))
                .Add(strategy),
        },
        PortfoliosClosed closure => this with { Closures = Closures.Add(closure) },
        PortfoliosDrawn { Purpose: DrawPurpose.Replacement } draw => this with { Replacements = Replacements.AddRange(draw.Drawn) },
        GradeAudited or MandateDecision => this with { Decisions = Decisions.Add(entry.Input) },
        PolicyDeclared or ReportInput => this with { Composites = Composites.After(entry.Input) },
        _ => this,
    };

    public bool IsCalled(string manager) => Names.Match(manager, Code) || Names.Match(manager, Name);

    /// <summary>The declared last month of each closed portfolio, by reference.</summary>
    public Dictionary<string, Month> LastMonths()
    {
        var months = new Dictionary<string, Month>(Names.Comparer);
        Closures.ForEach(closure => closure.References.ForEach(reference => months[reference] = closure.LastMonth));
        return months;
    }

    public Grade GradeIn(Quarter quarter) =>
        Decisions.OfType<GradeAudited>().LastOrDefault(audit => audit.Mandate is null && audit.From <= quarter)?.Grade ?? FirstGrade;

    public Standing StandingOf(MandateKey mandate) => new(
        FirstGrade,
        Decisions.FindAll(decision => decision is GradeAudited { Mandate: null }
            || ((decision as GradeAudited)?.Mandate ?? (decision as MandateDecision)?.Mandate) == mandate));
}
