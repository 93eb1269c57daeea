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
    /// <summary>The file or the report that it is about. Null in a file's own report.</summary>
    public string? Subject { get; init; }

    /// <summary>The sheet or ZIP entry, where the file has such parts.</summary>
    public string? Part { get; init; }

    /// <summary>The line in the file as sent. The first is 1.</summary>
    public int? Line { get; init; }

    public string? Column { get; init; }
    public string? Value { get; init; }

    public string Place()
    {
        string?[] parts = [Subject, Part, Line is null ? null : $"line {Line}", Column];
        return string.Join(", ", parts.OfType<string>());
    }

    public string MessageWithPlace() => Place() is "" ? Message : $"{Place()}: {Message}";
}

/// <param name="Reading">How the file was read, in sentences.</param>
internal sealed record Report(ImmutableList<Finding> Findings, ImmutableList<string> Reading);

internal enum Outcome
{
    Accepted,
    Refused,
    Unchanged,
    Voided,
}

/// <summary>What validation made of one file.</summary>
internal sealed record FileValidationResult(long Submission, Outcome Outcome, string Engine, Stored<Report> Report)
{
    public Source Source { get; init; }

    /// <summary>Only for reported returns and valuations, the sources that are due each quarter.</summary>
    public Quarter? Quarter { get; init; }

    public int Rows { get; init; }
    public int Errors { get; init; }
    public int Warnings { get; init; }
    public bool Late { get; init; }

    /// <summary>The file may have been cut short, and no checksum vouches for it.</summary>
    public bool NeedsAcknowledgement { get; init; }

    /// <summary>Portfolios whose valuations stop with money in them. They hold up approval until they are explained.</summary>
    public ImmutableList<StoppedPortfolio>? Stopped { get; init; }

    /// <summary>Whether the file stays accepted only because an earlier engine accepted it. That holds up approval.</summary>
    public bool? AcceptedUnderEarlierRules { get; init; }

    /// <summary>The unit in which the file's bare returns were read.</summary>
    public ReturnUnit? Unit { get; init; }

    /// <summary>The hashes of an accepted file's rows, one batch per quarter.</summary>
    public ImmutableSortedDictionary<Quarter, string> Batches { get; init; } =
        ImmutableSortedDictionary<Quarter, string>.Empty;

    public Stored<Holdings>? Holdings { get; init; }
    public Stored<Liabilities>? Liabilities { get; init; }
}

/// <summary>How far a manager has reported, and which of its accepted files wait for an operator's acknowledgement.</summary>
internal sealed record ReportingStatus(ImmutableList<long> Unacknowledged, Quarter? LatestQuarter = null)
{
    /// <summary>Why each of those files waits, where the reason is not that it may have been cut short.</summary>
    public ImmutableSortedDictionary<long, string>? Reasons { get; init; }

    /// <summary>The fixes to the engine that changed the manager's returns when this entry recalculated them.</summary>
    public ImmutableList<EngineFix>? EngineFixes { get; init; }

    /// <returns>Words that follow the file's name, or null if the file does not hold up approval.</returns>
    public string? WhyUnacknowledged(long submission) =>
        Unacknowledged.Contains(submission)
            ? Reasons?.GetValueOrDefault(submission) ?? "may have been cut short"
            : null;
}

/// <param name="LastMonth">The month of its last valuation.</param>
/// <param name="Due">The month whose closing valuation it lacks.</param>
internal sealed record StoppedPortfolio(string Reference, Month LastMonth, Month Due);
