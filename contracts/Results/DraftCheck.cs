namespace Mpi.Contracts;

/// <summary>The checks that are made on every draft (docs/methodology.md, "Checks on a draft").</summary>
internal enum CheckKind
{
    Concentration,
    Outlier,
    UnmeasuredRisk,
    JointChange,
    Disclosure,
    FrozenMonths,
}

/// <summary>Something about a draft that its approver should look at.</summary>
/// <param name="Id">Depends on the figures behind the check, so an acceptance lapses if they change.</param>
internal sealed record DraftCheck(string Id, CheckKind Kind, string Message)
{
    public string? Manager { get; init; }
    public MandateKey? Mandate { get; init; }

    /// <summary>Set if the check is about a single month.</summary>
    public Month? Month { get; init; }

    /// <summary>Null while the check is open.</summary>
    public CheckAcceptance? Accepted { get; init; }
}

internal sealed record CheckAcceptance(string By, string? Note = null);

/// <summary>How many of a draft's checks had been accepted, and how many were still open.</summary>
internal sealed record CheckCounts(int Accepted, int Open);
