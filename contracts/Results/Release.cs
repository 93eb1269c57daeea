namespace Mpi.Contracts;

/// <summary>Everything that a release makes public.</summary>
internal sealed record Figures(ImmutableArray<IndexFigures> Indices);

/// <summary>Fixes a mandate's category, and the month from which it counts, for good.</summary>
/// <param name="From">Null in the first release, which takes in all history.</param>
internal sealed record IndexInclusion(string Manager, MandateKey Mandate, RiskCategory Category, Month? From = null);

/// <summary>A published figure that a restatement changes. A null value is a figure that is absent or withheld.</summary>
/// <param name="Figure">For example "return", "level" or "3y volatility".</param>
/// <param name="Causes">The journal entries that moved it.</param>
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

/// <summary>Figures that wait for approval.</summary>
/// <param name="Id">The release's id and a fingerprint of its contents, such as 2025Q2-v1-3fa9c1d2e07b.</param>
/// <param name="Missing">Managers that reported for the quarter before, and not yet for this one.</param>
/// <param name="Obstacles">Why it cannot be approved yet.</param>
/// <param name="Barred">Who made decisions that it depends on, and so cannot approve it.</param>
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
    /// <summary>For a restatement, the fixes to the engine that are among its causes, in words.</summary>
    public ImmutableList<string>? EngineFixes { get; init; }
}

/// <summary>The drafts as they stand after a journal entry or an approval, in the order in which they are approved.</summary>
/// <param name="Revision">Rises with each entry and each approval, so that a late copy never replaces a newer one.</param>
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

    /// <summary>The last journal entry that it takes in.</summary>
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

    /// <summary>Covers all of the above.</summary>
    public string Hash { get; init; } = "";
}
