namespace Mpi.Contracts;

/// <summary>The public statement of how a release was made. It names no manager, mandate or member of staff.</summary>
internal sealed record ReleaseStatement
{
    public required ReleaseId Release { get; init; }
    public required int MethodologyVersion { get; init; }
    public required Sufficiency Sufficiency { get; init; }

    /// <summary>Whether the approver had to be someone other than the authors of its decisions.</summary>
    public required bool FourEyes { get; init; }

    /// <summary>The indices that are published for the quarter's last month.</summary>
    public required ImmutableList<IndexStatement> Indices { get; init; }

    /// <summary>The judgements that this release is the first to use. Kinds that were not used are left out.</summary>
    public required ImmutableList<JudgementCount> Judgements { get; init; }

    /// <summary>Null if the release's approval did not record its checks, as in version 1.0.0.</summary>
    public CheckCounts? Checks { get; init; }

    /// <summary>Null unless the release is a restatement that was approved with a reason.</summary>
    public string? RestatementReason { get; init; }
}

/// <summary>The contributors to one index in the quarter's last month.</summary>
/// <param name="LargestManagerShare">
/// The largest weight of one manager, to the nearest percentage point. Null if the month is frozen and its members have
/// changed since.
/// </param>
internal sealed record IndexStatement(
    Currency Currency,
    RiskCategory Category,
    int Managers,
    int Mandates,
    double? LargestManagerShare = null
);

/// <param name="Kind">For example "Mandates excluded".</param>
internal sealed record JudgementCount(string Kind, int Count);
