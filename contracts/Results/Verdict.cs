namespace Mpi.Contracts;

internal enum Severity { Error, Warning, Note }

/// <summary>One thing found in a file, with how to mend it.</summary>
internal sealed record Finding(Severity Severity, string Rule, string Message)
{
    /// <summary>The sheet or ZIP entry, where the file has such parts.</summary>
    public string? Part { get; init; }

    /// <summary>The line in the file as sent. The first is 1.</summary>
    public int? Line { get; init; }

    public string? Column { get; init; }
    public string? Value { get; init; }

    public string Place() => string.Join(", ", new[] { Part, Line is null ? null : $"line {Line}", Column }.OfType<string>());
}

/// <param name="Reading">How the file was read, in sentences.</param>
internal sealed record Report(ImmutableList<Finding> Findings, ImmutableList<string> Reading);

internal enum Outcome { Accepted, Refused, Unchanged, Voided }

/// <summary>What validation made of one file.</summary>
internal sealed record Verdict(long Submission, Outcome Outcome, string Engine, Stored<Report> Report)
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

    /// <summary>The unit in which the file's bare returns were read.</summary>
    public ReturnUnit? Unit { get; init; }

    /// <summary>The hashes of an accepted file's rows, one batch per quarter.</summary>
    public ImmutableSortedDictionary<Quarter, string> Batches { get; init; } = ImmutableSortedDictionary<Quarter, string>.Empty;

    public Stored<Holdings>? Holdings { get; init; }
    public Stored<Liabilities>? Liabilities { get; init; }
}

/// <summary>How far a manager has reported, and which of its accepted files wait for an operator's acknowledgement.</summary>
internal sealed record Filing(ImmutableList<long> Unacknowledged, Quarter? LatestQuarter = null);
