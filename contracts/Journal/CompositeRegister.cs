namespace Mpi.Contracts;

/// <summary>The part of a manager's register that says how its returns are calculated and reported. Lists are oldest first.</summary>
internal sealed record CompositeRegister
{
    /// <summary>For a composite that has no policy of its own.</summary>
    public ReturnPolicy DefaultPolicy { get; init; } = ReturnPolicy.Standard;

    public ImmutableList<PolicyDeclared> Policies { get; init; } = [];
    public ImmutableList<CompositeDefinition> Definitions { get; init; } = [];
    public ImmutableList<Profile> Profiles { get; init; } = [];
    public ImmutableList<ObjectiveSet> Objectives { get; init; } = [];

    /// <summary>The latest version of each kind.</summary>
    public ImmutableList<ReferenceFiled> References { get; init; } = [];

    public IndicesFiled? Indices { get; init; }

    [JsonIgnore]
    public bool UsesIndices =>
        Definitions.Exists(composite => IndexName.Is(composite.Benchmark))
        || Objectives.Exists(set => IndexName.Is(set.Objective.Benchmark) || IndexName.Is(set.Objective.StandIn));

    public ReturnPolicy PolicyOf(string composite, Month month) => DeclaredPolicy(composite, month) ?? DefaultPolicy;

    /// <summary>A composite with no policy of its own has that of the composite that it is within, or of its mandate.</summary>
    public ReturnPolicy PolicyOf(CompositeDefinition composite, Month month) =>
        DeclaredPolicy(composite.Name, month)
        ?? PolicyOf(composite.Within ?? composite.Mandate ?? composite.Name, month);

    public CompositeDefinition? DefinitionOf(string composite, Month month) =>
        Definitions
            .Where(one => Names.Match(one.Name, composite) && !(one.From > month))
            .OrderBy(one => one.From)
            .LastOrDefault();

    private ReturnPolicy? DeclaredPolicy(string composite, Month month) =>
        Policies.IsEmpty
            ? null
            : Policies
                .Where(policy => Names.Match(policy.Composite, composite) && !(policy.From > month))
                .OrderBy(policy => policy.From)
                .LastOrDefault()
                ?.Policy;

    public ReferenceFiled? Reference(ReferenceKind kind) => References.Find(filed => filed.Kind == kind);
}
