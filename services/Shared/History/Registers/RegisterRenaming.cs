namespace Mpi.History;

/// <summary>Carries what a manager's register says about a mandate over to the mandate's new name.</summary>
/// <remarks>
/// Decisions are not rewritten, because an explanation finds each one's journal entry by its content.
/// <see cref="ManagerRegister.DecisionsFor"/> finds them under every name that the mandate has had.
/// </remarks>
internal static class RegisterRenaming
{
    public static ManagerRegister Rename(this ManagerRegister register, MandateRenamed rename) =>
        register with
        {
            Decisions = register.Decisions.Add(rename),
            Strategies = register.Strategies.ConvertAll(strategy => RenameIn(strategy, rename)),
            Composites = register.Composites.Rename(rename),
        };

    public static CompositeRegister Rename(this CompositeRegister register, MandateRenamed rename) =>
        register with
        {
            Policies = WithPoliciesCopied(register.Policies, rename),
            Definitions = register.Definitions.ConvertAll(definition => RenameIn(definition, rename)),
            Objectives = register.Objectives.ConvertAll(set => set with { Mandate = rename.Apply(set.Mandate) }),
        };

    private static StrategyDeclared RenameIn(StrategyDeclared strategy, MandateRenamed rename) =>
        strategy with
        {
            Mandates = strategy.Mandates.ConvertAll(name => rename.Apply(new MandateKey(name, strategy.Currency)).Name),
        };

    private static CompositeDefinition RenameIn(CompositeDefinition definition, MandateRenamed rename) =>
        definition.Mandate is { } name
            ? definition with
            {
                Mandate = rename.Apply(new MandateKey(name, definition.Currency)).Name,
            }
            : definition;

    /// <summary>
    /// A policy is declared for a name, which a composite or a mandate in another currency may share. The old name
    /// therefore keeps its policies, and the new name gets a copy in place of any that it had.
    /// </summary>
    private static ImmutableList<PolicyDeclared> WithPoliciesCopied(
        ImmutableList<PolicyDeclared> policies,
        MandateRenamed rename
    )
    {
        var copies = policies
            .Where(policy => Names.Match(policy.Composite, rename.Mandate.Name))
            .Select(policy => policy with { Composite = rename.NewName });
        return policies.RemoveAll(policy => Names.Match(policy.Composite, rename.NewName)).AddRange(copies);
    }
}
