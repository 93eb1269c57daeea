namespace Mpi.Contracts;

/// <summary>
/// A release, sent as plain JSON to the exchange <c>mpi.index-published</c>, with all nine indices' whole history.
/// </summary>
/// <remarks>
/// Delivery is at least once: deduplicate on <see cref="ReleaseId"/>, and keep the highest <see cref="Sequence"/>.
/// </remarks>
public sealed record IndexPublished
{
    /// <summary>For example 2025Q2-v1.</summary>
    public required string ReleaseId { get; init; }

    public required string Quarter { get; init; }

    /// <summary>1 for a quarter's first release, and one more for each restatement.</summary>
    public required int Version { get; init; }

    /// <summary>The release's place among all releases, from 1.</summary>
    public required int Sequence { get; init; }

    /// <summary>The id of the release that this one restates.</summary>
    public string? Supersedes { get; init; }

    public required DateTimeOffset PublishedAt { get; init; }
    public required int MethodologyVersion { get; init; }

    /// <summary>
    /// SHA-256 over the release's inputs, decisions, methodology and figures, and <see cref="PreviousHash"/>.
    /// </summary>
    public required string Hash { get; init; }

    public string? PreviousHash { get; init; }
    public required Sufficiency Sufficiency { get; init; }
    public required IReadOnlyList<IndexFigures> Indices { get; init; }

    /// <summary>The monthly returns that differ from the superseded release.</summary>
    public required IReadOnlyList<RestatedReturn> Restated { get; init; }

    /// <summary>Why the restatement was made. Null for a quarter's first release, and for releases by version 1.0.0.</summary>
    public string? RestatementReason { get; init; }

    /// <summary>Covers every other property. Null if the platform has no signing key.</summary>
    public ReleaseSignature? Signature { get; init; }
}

/// <summary>How many managers the quarter's figures are based on.</summary>
/// <param name="Managers">Managers that had reported for the quarter.</param>
/// <param name="MissingManagers">Managers that had reported for the quarter before, and not for this one.</param>
public sealed record Sufficiency(int Managers, int MissingManagers);

/// <summary>
/// A monthly return that a restatement changed. A null value means that the month is withheld in that release.
/// </summary>
public sealed record RestatedReturn(
    Currency Currency,
    RiskCategory Category,
    DateOnly Month,
    double? Old,
    double? New,
    bool Material
);
