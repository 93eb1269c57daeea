namespace Mpi.Contracts;

/// <summary>Everything that a release makes public.</summary>
internal sealed record Figures(ImmutableArray<IndexFigures> Indices);

/// <summary>
/// Records that a mandate has entered the indices. Later corrections do not change its category or first month.
/// </summary>
/// <param name="From">
/// The first month in which it counts. Null in the first release, which includes all history.
/// </param>
internal sealed record IndexInclusion(string Manager, MandateKey Mandate, RiskCategory Category, Month? From = null);

/// <summary>
/// A published figure that a restatement changes. A null value is a figure that is absent or withheld.
/// </summary>
/// <param name="Figure">For example "return", "level" or "3y volatility".</param>
/// <param name="Causes">The numbers of the journal entries that caused the change.</param>
internal sealed record RestatedFigure(
    Currency Currency,
    RiskCategory Category,
    string Figure,
    Month? Month,
    double? Old,
    double? New,
    bool Material,
    ImmutableList<long> Causes
);

/// <summary>A proposed release that is waiting for approval.</summary>
/// <param name="Id">The release's id and a fingerprint of its contents, such as 2025Q2-v1-3fa9c1d2e07b.</param>
/// <param name="Admissions">The index inclusions: the mandates that it adds to the indices.</param>
/// <param name="Missing">Managers that reported for the quarter before, and not yet for this one.</param>
/// <param name="Obstacles">The approval blockers: one message for each reason why it cannot be approved yet.</param>
/// <param name="Barred">The users who cannot approve it, because it depends on their decisions.</param>
internal sealed record Draft(
    string Id,
    ReleaseId Release,
    Stored<Figures> Figures,
    Stored<ImmutableList<RestatedFigure>> Changes,
    Stored<ImmutableList<IndexInclusion>> Admissions,
    Sufficiency Sufficiency,
    ImmutableList<string> Missing,
    ImmutableList<string> Obstacles,
    ImmutableList<string> Barred
)
{
    /// <summary>For a restatement, descriptions of the engine fixes that are among its causes.</summary>
    public ImmutableList<string>? EngineFixes { get; init; }

    /// <summary>Descriptions of the entries that have been abandoned since the last release.</summary>
    public ImmutableList<string>? Abandoned { get; init; }

    /// <summary>Null for a draft that version 1.0.0 prepared, which made no checks.</summary>
    public Stored<ImmutableList<DraftCheck>>? Checks { get; init; }

    /// <summary>Null unless the draft has been rejected.</summary>
    public DraftRejection? Rejection { get; init; }
}

/// <summary>Who rejected a draft, when and why.</summary>
internal sealed record DraftRejection(string By, DateTimeOffset At, string? Reason = null);

/// <summary>The drafts after a journal entry or an approval, in the order in which they must be approved.</summary>
/// <param name="Revision">
/// Increases with each entry and approval, so that a message that arrives late cannot replace a newer one.
/// </param>
/// <param name="Cut">The number of the last journal entry that the drafts include.</param>
internal sealed record PendingDrafts(long Revision, long Cut, ImmutableList<Draft> Drafts)
{
    public static readonly PendingDrafts Empty = new(0, 0, []);
}

/// <summary>An approved draft. It never changes.</summary>
internal sealed record Release
{
    public required ReleaseId Id { get; init; }

    /// <summary>Its place among all releases, from 1.</summary>
    public required int Sequence { get; init; }

    public ReleaseId? Supersedes { get; init; }

    /// <summary>The number of the last journal entry that the release includes.</summary>
    public required long Cut { get; init; }

    public required DateTimeOffset ApprovedAt { get; init; }
    public required string ApprovedBy { get; init; }
    public required bool FourEyes { get; init; }
    public required string Engine { get; init; }
    public required int MethodologyVersion { get; init; }
    public required Sufficiency Sufficiency { get; init; }
    public required Stored<ImmutableList<IndexInclusion>> Admissions { get; init; }
    public required Stored<ImmutableList<RestatedFigure>> Changes { get; init; }
    public required Stored<Figures> Figures { get; init; }
    public required string InputsHash { get; init; }
    public required string DecisionsHash { get; init; }
    public required string MethodologyHash { get; init; }
    public string? PreviousHash { get; init; }

    /// <summary>The approver's note, which only staff can read.</summary>
    public string? ApprovalNote { get; init; }

    /// <summary>Why a restatement was made. It is public.</summary>
    public string? RestatementReason { get; init; }

    /// <summary>The state of the draft's checks when it was approved. Null if it was never checked.</summary>
    public CheckCounts? Checks { get; init; }

    /// <summary>A hash of all the other properties.</summary>
    public string Hash { get; init; } = "";
}
