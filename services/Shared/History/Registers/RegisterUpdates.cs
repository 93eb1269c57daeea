namespace Mpi.History;

/// <summary>
/// Applies journal entries to a manager's register. Each service that needs the register builds its own copy.
/// </summary>
internal static class RegisterUpdates
{
    public static ManagerRegister After(this ManagerRegister register, JournalEntry entry) =>
        entry.Input switch
        {
            ManagerRegistered manager => register with
            {
                Code = entry.Manager!,
                Name = manager.Name,
                FirstGrade = manager.Grade,
                Unit = manager.Unit,
            },
            UnitRecorded recorded => register with { Unit = recorded.Unit },
            MethodologyAdopted version => register with { Methodology = register.Methodology.After(version) },
            StrategyDeclared strategy => register with { Strategies = Replace(register.Strategies, strategy) },
            PortfoliosClosed closure => register with { Closures = register.Closures.Add(closure) },
            PortfoliosDrawn { Purpose: DrawPurpose.Replacement } draw => register with
            {
                Replacements = register.Replacements.AddRange(draw.Drawn),
            },
            MandateRenamed rename => register.Rename(rename),
            GradeAudited or MandateDecision => register with { Decisions = register.Decisions.Add(entry.Input) },
            EntryAbandoned { Register: { } restored } => restored,
            PolicyDeclared or ReportInput => register with { Composites = register.Composites.After(entry.Input) },
            _ => register,
        };

    public static CompositeRegister After(this CompositeRegister register, JournalPayload payload) =>
        payload switch
        {
            PolicyDeclared policy => register with { Policies = register.Policies.Add(policy) },
            CompositesDefined defined => register with
            {
                Definitions = register.Definitions.AddRange(defined.Definitions),
            },
            PortfoliosProfiled { Table: { } table } => register with
            {
                ProfileTables = [.. register.ProfileTables ?? [], new ProfileTable(register.Profiles.Count, table)],
            },
            PortfoliosProfiled profiled => register with { Profiles = register.Profiles.AddRange(profiled.Profiles) },
            ObjectiveSet objective => register with { Objectives = Replace(register.Objectives, objective) },
            ReferenceFiled filed => register with
            {
                References = register.References.RemoveAll(old => old.Kind == filed.Kind).Add(filed),
            },
            MandateRenamed rename => register.Rename(rename),
            IndicesFiled indices => register with { Indices = indices },
            EntryAbandoned { Register: { } restored } => restored.Composites,
            _ => register,
        };

    public static MethodologySchedule After(this MethodologySchedule schedule, JournalPayload payload) =>
        payload switch
        {
            MethodologyAdopted version => new MethodologySchedule(schedule.Adopted.Add(version)),
            EntryAbandoned { Register: { } restored } => restored.Methodology,
            _ => schedule,
        };

    /// <summary>A strategy replaces the one with the same name and currency.</summary>
    private static ImmutableList<StrategyDeclared> Replace(
        ImmutableList<StrategyDeclared> strategies,
        StrategyDeclared strategy
    ) =>
        strategies
            .RemoveAll(old => old.Currency == strategy.Currency && Names.Match(old.Name, strategy.Name))
            .Add(strategy);

    /// <summary>An objective replaces its mandate's objective of the same type and basis.</summary>
    private static ImmutableList<ObjectiveSet> Replace(ImmutableList<ObjectiveSet> objectives, ObjectiveSet set) =>
        objectives
            .RemoveAll(old =>
                old.Mandate == set.Mandate
                && old.Objective.Type == set.Objective.Type
                && old.Objective.Basis == set.Objective.Basis
            )
            .Add(set);
}
