namespace Mpi.Contracts;

/// <summary>A journal payload that affects only a manager's own reports, and never an index.</summary>
internal abstract record ReportInput : JournalPayload;

/// <summary>A file that is stored with a decision, such as a client's new guidelines.</summary>
internal sealed record Document(string Name, string Hash);

/// <summary>Sets how the returns of a composite's portfolios are calculated.</summary>
/// <param name="Composite">The name of a composite or of a mandate.</param>
/// <param name="From">
/// The first month to which it applies. Null means all history, which only a composite's first policy can cover.
/// </param>
internal sealed record PolicyDeclared(
    string Composite,
    ReturnPolicy Policy,
    Month? From = null,
    Document? Document = null
) : JournalPayload
{
    public override IEnumerable<string> Attachments() => Document is null ? [] : [Document.Hash];
}

/// <summary>
/// Chooses whether a mandate's returns come from reported returns or from valuations. Until this is declared, the
/// mandate uses whichever was sent first.
/// </summary>
internal sealed record SourceDeclared(MandateKey Mandate, Source Source, Quarter From) : MandateDecision(Mandate);

/// <summary>Adds composites, or new versions of their definitions.</summary>
internal sealed record CompositesDefined(ImmutableList<CompositeDefinition> Definitions, Document? Document = null)
    : ReportInput
{
    public override IEnumerable<string> Attachments() => Document is null ? [] : [Document.Hash];
}

/// <summary>Records the attributes of portfolios that decide their composite membership.</summary>
internal sealed record PortfoliosProfiled(ImmutableList<Profile> Profiles, Document? Document = null) : ReportInput
{
    /// <summary>
    /// The most profiles that an entry holds itself. An entry is copied into every stage's events and messages, so a
    /// longer list is stored once, as a <see cref="Table"/>.
    /// </summary>
    public const int MaxInline = 1000;

    /// <summary>The profiles, if there are too many for <see cref="Profiles"/>, which is then empty.</summary>
    public Stored<ImmutableList<Profile>>? Table { get; init; }

    /// <summary>The number of profiles in <see cref="Table"/>.</summary>
    public int? Count { get; init; }

    public override IEnumerable<string> Attachments() => new[] { Document?.Hash, Table?.Hash }.OfType<string>();
}

/// <summary>
/// Sets a mandate's objective, replacing any of the same type and basis. If the mandate has several, the latest primary
/// one is reported first.
/// </summary>
internal sealed record ObjectiveSet(MandateKey Mandate, Objective Objective, bool Primary = true) : ReportInput;
