namespace Mpi.Portal;

/// <summary>A journal entry. The id is the entry number.</summary>
internal sealed record EntryRow(long Id, string? Manager, JournalEntry Entry);

/// <summary>The validation results that an entry produced. The id is the entry number.</summary>
internal sealed record ValidationResultsRow(long Id, ImmutableList<FileValidationResult> Verdicts);

/// <summary>A manager's results after an entry. The id is the entry number.</summary>
/// <param name="Restates">Whether the entry changed published figures.</param>
internal sealed record ManagerResultsRow(long Id, ManagerResults Contribution, bool Restates);

/// <summary>The drafts that await approval. The id is their revision, and only the highest is current.</summary>
internal sealed record PendingDraftsRow(long Id, PendingDrafts Board);

/// <summary>A published release. The id is its sequence number.</summary>
internal sealed record ReleaseRow(long Id, Release Release);

/// <summary>The keys and signatures that one message carried. The id is the hash of that record.</summary>
internal sealed record SigningRow(string Id, SigningRecord Signing);
