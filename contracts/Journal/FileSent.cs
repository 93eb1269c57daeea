namespace Mpi.Contracts;

/// <summary>How a file reached the platform.</summary>
internal enum Channel
{
    Sftp,
    Upload,
    Mail,
}

/// <summary>The result of comparing a submission with the <c>.sha256</c> file that was sent with it.</summary>
internal enum Checksum
{
    Absent,
    Matches,
    Differs,
}

/// <summary>The day on which a quarter's submissions are due.</summary>
internal sealed record Deadline(Quarter Quarter, DateOnly Day);

/// <summary>A manager submitted a file.</summary>
/// <param name="Original">The hash of the file, byte for byte as it was sent.</param>
internal sealed record FileSent(string Name, Channel Channel, string Original, long Length, Checksum Checksum)
    : JournalPayload
{
    /// <summary>The largest file that any channel accepts, in bytes. A file must fit in one array.</summary>
    public const long MaxLength = 2_000_000_000;

    /// <summary>
    /// The hash of an encrypted ZIP's contents as a plain ZIP, so that replay never needs the password.
    /// </summary>
    public string? Decrypted { get; init; }

    /// <summary>Why ingestion could not open the file.</summary>
    public Finding? Fault { get; init; }

    /// <summary>The latest deadline that had passed when the file arrived.</summary>
    public Deadline? Overdue { get; init; }

    public override IEnumerable<string> Attachments() => Decrypted is null ? [Original] : [Original, Decrypted];
}
