using System.Diagnostics;
using System.Diagnostics.Metrics;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Records a file in the journal, whether it came by SFTP, email or upload. It decrypts an encrypted ZIP and notes the
/// last deadline that had passed.
/// </summary>
internal sealed class SubmissionIntake(
    JournalWriter journalWriter,
    Contacts contacts,
    CollectionCalendar calendar,
    BlobStore blobs,
    TimeProvider clock
)
{
    private static readonly Counter<long> FilesReceived = Telemetry.Meter.CreateCounter<long>(
        "mpi.submissions",
        description: "Files received"
    );

    /// <param name="mayBeZip">False if the caller has seen that it is not a ZIP, which saves reading it back.</param>
    public async Task<Result<Recorded>> ReceiveAsync(
        string idempotencyKey,
        string manager,
        FileSent file,
        string by,
        CancellationToken cancellationToken,
        bool mayBeZip = true
    )
    {
        using var activity = Telemetry
            .Source.StartActivity("ingestion receive")
            ?.SetTag("mpi.manager", manager)
            .SetTag("mpi.channel", file.Channel);
        var journal = await journalWriter.ReadAsync(cancellationToken);
        if (mayBeZip && journal.FindManager(manager) is { } state && file.Decrypted is null)
            file = file.Decrypt(await contacts.ZipPasswordAsync(state.Register.Code, cancellationToken), blobs);

        file = file.WithArrivalTime(
            clock.GetUtcNow(),
            await calendar.BusinessDaysAsync(cancellationToken),
            journal.Methodology
        );
        var result = await journalWriter.RecordAsync(
            idempotencyKey,
            new JournalCommand(manager, file, by),
            cancellationToken
        );
        FilesReceived.Add(result.Value is null ? 0 : 1, new TagList { { "mpi.channel", file.Channel } });
        return result;
    }
}
