namespace Mpi.Contracts;

/// <summary>A request that one service handles, and responds to with a <see cref="Result{T}"/>.</summary>
internal interface IRequest<TResponse>
    where TResponse : class;

/// <summary>The response to a request that returns no data, or only a count.</summary>
internal sealed record Done(int Count = 0);

/// <summary>Asks ingestion to record a decision in the journal.</summary>
internal sealed record RecordInput(JournalCommand Proposal) : IRequest<Recorded>;

/// <summary>The journal entries that a request created.</summary>
/// <param name="Entries">Usually one entry. A decision that affects every manager creates one for each.</param>
internal sealed record Recorded(ImmutableList<JournalEntry> Entries);

/// <summary>Asks ingestion to record a file that was uploaded through the portal.</summary>
/// <param name="Content">The hash under which the portal has stored the file.</param>
/// <param name="VouchedHash">The hash in the sender's <c>.sha256</c> file, if there was one.</param>
internal sealed record AcceptUpload(string Manager, string Name, string Content, string By, string? VouchedHash = null)
    : IRequest<Recorded>;

/// <summary>Asks ingestion to record a file of reference data: prices, benchmarks or incomes.</summary>
/// <remarks>"File" is a verb in this name. The message is a request, not a reference to a file.</remarks>
/// <param name="File">The file's name, and the hash under which the portal has stored it.</param>
/// <param name="Unit">Whether benchmark returns without a % sign are fractions or percentages.</param>
internal sealed record FileReference(
    ReferenceKind Kind,
    Document File,
    string By,
    string? Reason = null,
    ReturnUnit? Unit = null
) : IRequest<Recorded>
{
    /// <summary>Whether benchmarks are given as levels instead of returns.</summary>
    public bool? Levels { get; init; }

    /// <summary>The instruments whose price of 0 is a write-off.</summary>
    public ImmutableList<string>? WriteOffs { get; init; }

    public DayMonthOrder? DateOrder { get; init; }
}

internal sealed record ReadHead : IRequest<JournalHead>;

/// <summary>The number and hash of the journal's last entry.</summary>
internal sealed record JournalHead(long Number, string Hash);

/// <summary>Asks the publication service to approve a draft and release it.</summary>
/// <param name="Head">
/// The number of the journal's last entry when approval was requested. Every entry up to it must have been processed.
/// </param>
/// <param name="Releases">
/// The number of releases that the portal has. If publication has fewer, it has lost some, and approving would publish
/// one of them again.
/// </param>
internal sealed record ApproveDraft(string Draft, string By, long Head, int Releases, bool AllowMissing = false)
    : IRequest<Release>
{
    /// <inheritdoc cref="Release.ApprovalNote"/>
    public string? Note { get; init; }

    /// <inheritdoc cref="Release.RestatementReason"/>
    public string? RestatementReason { get; init; }
}

/// <summary>
/// Sends the portal's copies of the releases to the publication service, so that it can restore any it has lost.
/// </summary>
internal sealed record RestoreReleases(ImmutableList<Release> Releases) : IRequest<PendingRestorations>;

/// <param name="Count">
/// The number of lost releases that cannot be restored until the journal entries they include have been processed.
/// </param>
internal sealed record PendingRestorations(int Count);

/// <summary>Asks the publication service for the results that a decision about a manager is checked against.</summary>
/// <param name="Manager">A manager's code, or null for a decision about the whole platform.</param>
internal sealed record ReadResults(string? Manager = null) : IRequest<CurrentResults>;

/// <summary>The publication service's view of the platform, and of one manager.</summary>
/// <param name="Cut">The number of the last journal entry that these results include.</param>
/// <param name="Drafts">The ids of the current drafts.</param>
/// <param name="Inclusions">For each release, the mandates that it added to the indices.</param>
internal sealed record CurrentResults(
    long Cut,
    ImmutableList<string> Drafts,
    ImmutableList<Stored<ImmutableList<IndexInclusion>>> Inclusions,
    ManagerResults? Manager = null,
    Release? Published = null
)
{
    /// <summary>The ids of the checks on the current drafts that nobody has accepted.</summary>
    public ImmutableList<string>? OpenChecks { get; init; }
}

/// <summary>Asks ingestion for every abandonment in the journal.</summary>
internal sealed record ListAbandonments : IRequest<AbandonmentList>;

internal sealed record AbandonmentList(ImmutableList<Abandonment> Abandonments);
