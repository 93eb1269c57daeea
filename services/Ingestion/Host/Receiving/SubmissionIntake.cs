using System.Diagnostics;
using System.Diagnostics.Metrics;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>Enters a file in the journal, whichever way it came.</summary>
internal sealed class SubmissionIntake(
    JournalWriter registrar,
    Contacts contacts,
    CollectionCalendar calendar,
    BlobStore blobs,
    TimeProvider clock
)
{
    private static readonly Counter<long> Files = Telemetry.Meter.CreateCounter<long>(
        "mpi.submissions",
        description: "Files received"
    );

    public async Task<Result<Recorded>> ReceiveAsync(
        string delivery,
        string manager,
        FileSent file,
        string by,
        CancellationToken cancellationToken
    )
    {
        using var activity = Telemetry
            .Source.StartActivity("ingestion receive")
            ?.SetTag("mpi.manager", manager)
            .SetTag("mpi.channel", file.Channel);
        var journal = await registrar.ReadAsync(cancellationToken);
        if (journal.AccountOf(manager) is { } account && file.Decrypted is null)
            file = file.Unlock(await contacts.ZipPasswordAsync(account.Register.Code, cancellationToken), blobs);

        file = file.ArrivingAt(
            clock.GetUtcNow(),
            await calendar.BusinessDaysAsync(cancellationToken),
            journal.Methodology
        );
        var answer = await registrar.RecordAsync(delivery, new JournalCommand(manager, file, by), cancellationToken);
        Files.Add(answer.Value is null ? 0 : 1, new TagList { { "mpi.channel", file.Channel } });
        return answer;
    }
}
