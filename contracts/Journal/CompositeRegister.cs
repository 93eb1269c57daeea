namespace Mpi.Contracts;

/// <summary>
/// The part of a manager's register that controls how its returns are calculated and reported. Lists are oldest first.
/// </summary>
internal sealed record CompositeRegister
{
    /// <summary>The policy for composites that have none declared.</summary>
    public ReturnPolicy DefaultPolicy { get; init; } = ReturnPolicy.Standard;

    public ImmutableList<PolicyDeclared> Policies { get; init; } = [];
    public ImmutableList<CompositeDefinition> Definitions { get; init; } = [];
    public ImmutableList<Profile> Profiles { get; init; } = [];

    /// <summary>The long lists of profiles, which are kept in the blob store. Null if there are none.</summary>
    public ImmutableList<ProfileTable>? ProfileTables { get; init; }

    public ImmutableList<ObjectiveSet> Objectives { get; init; } = [];

    /// <summary>The latest version of each kind of reference data.</summary>
    public ImmutableList<ReferenceFiled> References { get; init; } = [];

    public IndicesFiled? Indices { get; init; }

    /// <summary>Whether any composite or objective uses one of the platform's indices as its benchmark.</summary>
    [JsonIgnore]
    public bool UsesIndices =>
        Definitions.Exists(composite => IndexName.Is(composite.Benchmark))
        || Objectives.Exists(set => IndexName.Is(set.Objective.Benchmark) || IndexName.Is(set.Objective.StandIn));

    public ReturnPolicy PolicyOf(string composite, Month month) => DeclaredPolicy(composite, month) ?? DefaultPolicy;

    /// <summary>
    /// The policy in effect for a composite in a month. A composite that has none uses its parent composite's, or else
    /// its mandate's.
    /// </summary>
    public ReturnPolicy PolicyOf(CompositeDefinition composite, Month month) =>
        DeclaredPolicy(composite.Name, month)
        ?? PolicyOf(composite.Within ?? composite.Mandate ?? composite.Name, month);

    /// <summary>The version of a composite's definition that is in effect in a month, if any.</summary>
    public CompositeDefinition? DefinitionOf(string composite, Month month) =>
        Definitions
            .Where(definition => Names.Match(definition.Name, composite) && !(definition.From > month))
            .OrderBy(definition => definition.From)
            .LastOrDefault();

    private ReturnPolicy? DeclaredPolicy(string composite, Month month) =>
        Policies.IsEmpty ? null : LatestDeclaration(composite, month)?.Policy;

    // A null From means all history. It passes the filter and sorts first.
    private PolicyDeclared? LatestDeclaration(string composite, Month month) =>
        Policies
            .Where(policy => Names.Match(policy.Composite, composite) && !(policy.From > month))
            .OrderBy(policy => policy.From)
            .LastOrDefault();

    public ReferenceFiled? Reference(ReferenceKind kind) => References.Find(filed => filed.Kind == kind);
}

/// <summary>A stored list of profiles.</summary>
/// <param name="Position">How many of <see cref="CompositeRegister.Profiles"/> were recorded before it.</param>
internal sealed record ProfileTable(int Position, Stored<ImmutableList<Profile>> Profiles);
