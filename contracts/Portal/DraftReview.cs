namespace Mpi.Contracts;

/// <summary>How near a draft is to approval. If several apply, the first of them is given.</summary>
internal enum DraftStatus
{
    Rejected,

    /// <summary>It has an approval blocker.</summary>
    HeldUp,

    /// <summary>The journal has entries that it does not include yet.</summary>
    OutOfDate,

    /// <summary>A manager has not sent the quarter.</summary>
    Incomplete,

    /// <summary>A check, a file's warning or a query is open.</summary>
    NeedsReview,

    Ready,
}

/// <summary>A draft's status, and the items that stop it from being ready.</summary>
/// <param name="Warnings">The files behind the draft whose warnings nobody has acknowledged.</param>
/// <param name="Queries">The open queries to managers, except those about a month after the draft's quarter.</param>
internal sealed record DraftReadiness(
    Draft Draft,
    DraftStatus Status,
    int OpenChecks,
    ImmutableList<FileWarnings> Warnings,
    ImmutableList<QueryDetails> Queries
)
{
    [JsonIgnore]
    public int OpenItems => OpenChecks + Warnings.Count + Queries.Count;
}

/// <summary>The open warnings on one accepted file.</summary>
/// <param name="Findings">The warnings, with repeats grouped. The submission's own report has them all.</param>
/// <param name="BlocksApprovalBecause">Worded to follow "The file". Null if the file does not block approval.</param>
internal sealed record FileWarnings(
    long Submission,
    string Manager,
    string File,
    ImmutableList<Finding> Findings,
    string? BlocksApprovalBecause = null
);

/// <summary>Everything that an approver needs in order to judge a draft.</summary>
internal sealed record DraftReview
{
    public required DraftReadiness Readiness { get; init; }

    /// <summary>Open checks come first.</summary>
    public required ImmutableList<ReviewedCheck> Checks { get; init; }

    /// <summary>One page of the figures that the draft adds or changes, with the largest change first.</summary>
    public required ImmutableList<FigureMovement> Movements { get; init; }

    /// <summary>The number of pages that <see cref="Movements"/> has.</summary>
    public required int Pages { get; init; }

    public required ImmutableList<IndexMembersReview> Indices { get; init; }

    /// <summary>For a restatement, the journal entries that caused it.</summary>
    public required ImmutableList<HistoryItem> Causes { get; init; }

    /// <summary>For a restatement, the public reason that it carries unless the approver gives another.</summary>
    public string? SuggestedReason { get; init; }
}

/// <param name="Submission">The file that the check is most likely to be about, if it is about a manager.</param>
internal sealed record ReviewedCheck(DraftCheck Check, long? Submission = null);

/// <summary>A monthly return or an allocation that a draft adds or changes, and the mandates that moved it.</summary>
/// <param name="Figure">"return", or an allocation such as "Equities weight".</param>
/// <param name="Mandates">Those with the largest effect, largest first.</param>
/// <param name="OtherMandates">How many more mandates moved the figure.</param>
/// <param name="Before">Null in a new quarter, and if the figure was withheld.</param>
/// <param name="After">Null if the draft withholds the figure.</param>
internal sealed record FigureMovement(
    Currency Currency,
    RiskCategory Category,
    string Figure,
    Month Month,
    ImmutableList<MandateMovement> Mandates,
    int OtherMandates,
    double? Before = null,
    double? After = null
);

/// <summary>One mandate's part in a <see cref="FigureMovement"/>. A null value means that it is not a member.</summary>
/// <param name="Rows">The portfolios that changed most, largest change first.</param>
/// <param name="OtherRows">How many more portfolios changed.</param>
/// <param name="Effect">
/// The draft's figure, less what it would be if this mandate alone had not changed. Null if the index would then have,
/// or now has, no member.
/// </param>
internal sealed record MandateMovement(
    string Manager,
    MandateKey Mandate,
    ImmutableList<RowMovement> Rows,
    int OtherRows,
    double? Before = null,
    double? After = null,
    double? Effect = null
);

/// <summary>A portfolio's return before and after. A null row means that the portfolio does not count.</summary>
internal sealed record RowMovement(string Portfolio, SourceRow? Before = null, SourceRow? After = null);

/// <summary>A portfolio's return for a month, and the line of the file that it came from.</summary>
internal sealed record SourceRow(double Return, long Submission, string File, int Line, string? Part = null);

/// <summary>The members of one index in the months that a draft adds or changes most, and who joined and left.</summary>
internal sealed record IndexMembersReview(
    Currency Currency,
    RiskCategory Category,
    ImmutableList<MonthMembers> Months,
    ImmutableList<MemberChange> Joined,
    ImmutableList<MemberChange> Left
);

/// <param name="Return">The index's return, or null if the month is withheld.</param>
internal sealed record MonthMembers(Month Month, ImmutableList<MemberReturn> Members, double? Return = null);

internal sealed record MemberReturn(string Manager, MandateKey Mandate, double Return, bool IsOutlier);

/// <param name="Months">
/// In a new quarter, the months in which it joined or left. In a restatement, every month that it was added to or
/// removed from.
/// </param>
internal sealed record MemberChange(string Manager, MandateKey Mandate, ImmutableList<Month> Months);
