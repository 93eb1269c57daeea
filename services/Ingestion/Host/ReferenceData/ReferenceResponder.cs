using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Records a file of prices, benchmarks or incomes as the next version of its kind. A file with any error is refused at
/// once, and nothing is recorded.
/// </summary>
internal sealed class ReferenceResponder(JournalWriter journalWriter, BlobStore blobs) : IConsumer<FileReference>
{
    public async Task Consume(ConsumeContext<FileReference> context)
    {
        var request = context.Message;
        var latest = (await journalWriter.ReadAsync(context.CancellationToken)).References.Reference(request.Kind);
        var prepared = ReferenceFile.Prepare(request, latest, blobs);
        await context.RespondWithResultAsync(
            prepared.Value is not { } filed
                ? prepared.ToRefusal()
                : await journalWriter.RecordAsync(
                    $"request/{context.MessageId}",
                    new JournalCommand(null, filed, request.By, request.Reason),
                    context.CancellationToken
                )
        );
    }
}
