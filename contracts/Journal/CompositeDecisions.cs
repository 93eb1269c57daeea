namespace Mpi.Contracts;

/// <summary>Something that bears on a manager's own reports, and never on an index.</summary>
internal abstract record ReportInput : JournalPayload;

/// <summary>A file kept with a decision, such as a client's new guidelines.</summary>
internal sealed record Document(string Name, string Hash);

/// <param name="Composite">A defined composite, or a mandate.</param>
/// <param name="From">Null for all history, which only a composite's first policy can cover.</param>
internal sealed record PolicyDeclared(
    string Composite,
    ReturnPolicy Policy,
    Month? From = null,
    Document? Document = null
) : JournalPayload
{
    public override IEnumerable<string> Attachments() => Document is null ? [] : [Document.Hash];
}

/// <summary>Until this is declared, a mandate is fed by whichever of reported returns and valuations came for it first.</summary>
internal sealed record SourceDeclared(MandateKey Mandate, Source Source, Quarter From) : MandateDecision(Mandate);

internal sealed record CompositesDefined(ImmutableList<CompositeDefinition> Definitions, Document? Document = null)
    : ReportInput
{
    public override IEnumerable<string> Attachments() => Document is null ? [] : [Document.Hash];
}

internal sealed record PortfoliosProfiled(ImmutableList<Profile> Profiles, Document? Document = null) : ReportInput
{
    public override IEnumerable<string> Attachments() => Document is null ? [] : [Document.Hash];
}

/// <summary>Replaces the mandate's objective of the same type and basis. Of several, the latest primary one is reported first.</summary>
internal sealed record ObjectiveSet(MandateKey Mandate, Objective Objective, bool Primary = true) : ReportInput;
