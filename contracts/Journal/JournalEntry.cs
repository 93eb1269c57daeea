namespace Mpi.Contracts;

/// <summary>Something that can change a figure, numbered by ingestion. Everything else derives from these and the approvals.</summary>
internal sealed record JournalEntry
{
    public required long Number { get; init; }

    /// <summary>The manager's code, or null for a decision about the whole platform.</summary>
    public string? Manager { get; init; }

    /// <summary>The number of this manager's entry before this one, or 0.</summary>
    public required long Previous { get; init; }

    public required DateTimeOffset At { get; init; }
    public required string By { get; init; }
    public string? Reason { get; init; }
    public required JournalPayload Input { get; init; }

    /// <summary>The engine that recorded it, whose <c>EngineRules</c> apply to it. Null for version 1.0.0.</summary>
    public string? Engine { get; init; }

    /// <summary>Covers this entry and, through the hash of the one numbered before it, the whole journal so far.</summary>
    public string Hash { get; init; } = "";
}
