using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Enters a reference file as the next version of its kind. A file with any fault is refused at once, and enters nothing.
/// </summary>
internal sealed class ReferenceResponder(JournalWriter registrar, BlobStore blobs) : IConsumer<FileReference>
{
    public async Task Consume(ConsumeContext<FileReference> context)
    {
        var request = context.Message;
        var latest = (await registrar.ReadAsync(context.CancellationToken)).References.Reference(request.Kind);
        var (filed, refusal) = ReferenceFile.Prepare(request, latest, blobs);
        await context.AnswerAsync(
            filed is null
                ? new Refusal(refusal!)
                : await registrar.RecordAsync(
                    $"request/{context.MessageId}",
                    new JournalCommand(null, filed, request.By, request.Reason),
                    context.CancellationToken
                )
        );
    }
}
