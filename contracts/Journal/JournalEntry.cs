namespace Mpi.Contracts;

/// <summary>
/// One numbered record in the journal: a submitted file or a decision that can change a figure. All results are derived
/// from the journal's entries and the approvals of releases.
/// </summary>
internal sealed record JournalEntry
{
    public required long Number { get; init; }

    /// <summary>The manager's code, or null for a decision about the whole platform.</summary>
    public string? Manager { get; init; }

    /// <summary>The number of the same manager's previous entry, or 0 if this is the first.</summary>
    public required long Previous { get; init; }

    public required DateTimeOffset At { get; init; }
    public required string By { get; init; }
    public string? Reason { get; init; }

    /// <summary>The payload: the file that was submitted or the decision that was made.</summary>
    public required JournalPayload Input { get; init; }

    /// <summary>
    /// The engine version that recorded the entry, whose <c>EngineRules</c> apply to it. Null for version 1.0.0.
    /// </summary>
    public string? Engine { get; init; }

    /// <summary>
    /// A hash of this entry and the previous entry's hash, which therefore covers the whole journal so far.
    /// </summary>
    public string Hash { get; init; } = "";
}
