namespace Mpi.Contracts;

internal enum Channel
{
    Sftp,
    Upload,
    Mail,
}

/// <summary>What a <c>.sha256</c> file sent with a submission says of it.</summary>
internal enum Checksum
{
    Absent,
    Matches,
    Differs,
}

internal sealed record Deadline(Quarter Quarter, DateOnly Day);

/// <param name="Original">The hash of the file, byte for byte as it was sent.</param>
internal sealed record FileSent(string Name, Channel Channel, string Original, long Length, Checksum Checksum)
    : JournalPayload
{
    /// <summary>The most bytes that are taken, by any channel. A file is held in one array.</summary>
    public const long Largest = 2_000_000_000;

    /// <summary>The hash of an encrypted ZIP's contents as a plain ZIP, so that replay never needs the password.</summary>
    public string? Decrypted { get; init; }

    /// <summary>Why ingestion could not open the file.</summary>
    public Finding? Fault { get; init; }

    /// <summary>The latest deadline that had passed when the file arrived.</summary>
    public Deadline? Overdue { get; init; }

    public override IEnumerable<string> Attachments() => Decrypted is null ? [Original] : [Original, Decrypted];
}
