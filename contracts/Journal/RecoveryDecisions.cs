namespace Mpi.Contracts;

/// <summary>
/// Abandons an earlier entry, usually one that a service cannot process. The manager's results become what they would
/// have been without it.
/// </summary>
/// <param name="Entry">The number of the abandoned entry.</param>
internal sealed record EntryAbandoned(long Entry) : JournalPayload
{
    /// <summary>A description of the abandoned entry. Ingestion fills it in.</summary>
    public string? What { get; init; }

    /// <summary>
    /// The register without the abandoned entry, or null if that entry did not change the register. Ingestion fills it
    /// in, so that no other service needs the journal to undo the entry.
    /// </summary>
    public ManagerRegister? Register { get; init; }
}

/// <summary>Records that an operator removed a message that no service can read.</summary>
/// <param name="Stage">The name of the service to which it was sent.</param>
/// <param name="Content">The hash under which the message's body is kept.</param>
internal sealed record MessageDiscarded(string Stage, string Content, string Error) : JournalPayload;

/// <summary>
/// Tells the stages which entries to pass over. An <see cref="EntryAbandoned"/> entry cannot do that by itself, because
/// it waits in line behind the entry that it abandons.
/// </summary>
/// <param name="Entry">The number of the abandoned entry.</param>
/// <param name="RecordedAs">The number of the entry that abandons it, at which the manager is recalculated.</param>
internal sealed record Abandonment(long Entry, long RecordedAs, string? Manager, string? Reason)
{
    /// <returns>Null if the entry abandons nothing.</returns>
    public static Abandonment? Of(JournalEntry entry) =>
        entry.Input is EntryAbandoned abandoned
            ? new(abandoned.Entry, entry.Number, entry.Manager, entry.Reason)
            : null;

    /// <summary>The abandonment that covers an entry, if any. One that names the entry itself comes first.</summary>
    public static Abandonment? Covering(JournalEntry entry, IEnumerable<Abandonment> abandonments) =>
        abandonments
            .Where(abandonment => abandonment.Covers(entry.Number, entry.Manager))
            .MaxBy(abandonment => (abandonment.Entry == entry.Number, abandonment.RecordedAs));

    /// <summary>
    /// Whether an entry is the abandoned one, or a later entry of the same manager from before the abandonment. An
    /// earlier stage may have included the abandoned entry in the results of those later entries.
    /// </summary>
    public bool Covers(long entry, string? manager) => manager == Manager && Entry <= entry && entry < RecordedAs;
}
