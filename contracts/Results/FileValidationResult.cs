namespace Mpi.Contracts;

internal enum Severity
{
    Error,
    Warning,
    Note,
}

/// <summary>An error in the input, an assumption made in reading it, or the reason why a figure is absent.</summary>
internal sealed record Finding(Severity Severity, string Rule, string Message)
{
    /// <summary>The file or report that the finding is about. Null in a file's own validation report.</summary>
    public string? Subject { get; init; }

    /// <summary>The sheet or ZIP entry, where the file has such parts.</summary>
    public string? Part { get; init; }

    /// <summary>The line in the file as sent. The first is 1.</summary>
    public int? Line { get; init; }

    public string? Column { get; init; }
    public string? Value { get; init; }

    public string Location()
    {
        string?[] parts = [Subject, Part, Line is null ? null : $"line {Line}", Column];
        return string.Join(", ", parts.OfType<string>());
    }

    public string MessageWithLocation() => Location() is "" ? Message : $"{Location()}: {Message}";
}

/// <summary>The full validation report for one file.</summary>
/// <param name="Reading">How the file was read, in sentences.</param>
internal sealed record Report(ImmutableList<Finding> Findings, ImmutableList<string> Reading);

/// <summary>What happened to a submitted file.</summary>
internal enum Outcome
{
    Accepted,
    Refused,
    Unchanged,
    Voided,
}

/// <summary>The result of validating one submitted file.</summary>
internal sealed record FileValidationResult(long Submission, Outcome Outcome, string Engine, Stored<Report> Report)
{
    public Source Source { get; init; }

    /// <summary>
    /// The quarter that the file reports. Set only for reported returns and valuations, which are due each quarter.
    /// </summary>
    public Quarter? Quarter { get; init; }

    public int Rows { get; init; }
    public int Errors { get; init; }
    public int Warnings { get; init; }
    public bool Late { get; init; }

    /// <summary>
    /// Whether an operator must acknowledge the file, because it may be truncated and came with no checksum.
    /// </summary>
    public bool NeedsAcknowledgement { get; init; }

    /// <summary>
    /// Portfolios whose valuations stop while they still have a value. They block approval until they are explained.
    /// </summary>
    public ImmutableList<StoppedPortfolio>? Stopped { get; init; }

    /// <summary>
    /// Whether the file remains accepted only because an earlier engine version accepted it. This blocks approval.
    /// </summary>
    public bool? AcceptedUnderEarlierRules { get; init; }

    /// <summary>The unit in which returns without a % sign were read.</summary>
    public ReturnUnit? Unit { get; init; }

    /// <summary>The hashes of an accepted file's rows, one batch per quarter.</summary>
    public ImmutableSortedDictionary<Quarter, string> Batches { get; init; } =
        ImmutableSortedDictionary<Quarter, string>.Empty;

    public Stored<Holdings>? Holdings { get; init; }
    public Stored<Liabilities>? Liabilities { get; init; }
}

/// <summary>
/// How far a manager has reported, and which of its accepted files wait for an operator's acknowledgement.
/// </summary>
internal sealed record ReportingStatus(ImmutableList<long> Unacknowledged, Quarter? LatestQuarter = null)
{
    /// <summary>Why each of those files needs acknowledgement, if the reason is not possible truncation.</summary>
    public ImmutableSortedDictionary<long, string>? Reasons { get; init; }

    /// <summary>The fixes to the engine that changed the manager's returns when this entry recalculated them.</summary>
    public ImmutableList<EngineFix>? EngineFixes { get; init; }

    /// <summary>
    /// Set if a stage passed over this entry. It is the number of the entry that recorded the abandonment, and the
    /// manager's results are provisional until then.
    /// </summary>
    public long? ProvisionalUntil { get; init; }

    /// <returns>A phrase to follow the file's name, or null if the file does not block approval.</returns>
    public string? WhyUnacknowledged(long submission) =>
        Unacknowledged.Contains(submission)
            ? Reasons?.GetValueOrDefault(submission) ?? "may have been cut short"
            : null;
}

/// <summary>A portfolio whose valuations stop although it has not been closed.</summary>
/// <param name="LastMonth">The month of its last valuation.</param>
/// <param name="Due">The month whose closing valuation it lacks.</param>
internal sealed record StoppedPortfolio(string Reference, Month LastMonth, Month Due);
