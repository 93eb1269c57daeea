using MassTransit;
using Mpi.Hosting;

namespace Mpi.Ingestion;

/// <summary>
/// Enters a reference file as the next version of its kind. A file with any fault is refused at once, and enters nothing.
/// </summary>
internal sealed class ReferenceResponder(Registrar registrar, Blobs blobs) : IConsumer<FileReference>
{
    public async Task Consume(ConsumeContext<FileReference> context)
    {
        var (kind, file, by, reason, unit) = context.Message;
        var (sent, refusal) = ReferenceFile.Read(kind, blobs.Get(file.Hash), unit);
        var latest = (await registrar.ReadAsync(context.CancellationToken)).References.Reference(kind);
        await context.AnswerAsync(sent is null
            ? new Refusal(refusal!)
            : await registrar.RecordAsync(
                $"request/{context.MessageId}", new Proposal(null, sent.FileOver(latest, kind, file, blobs), by, reason),
                context.CancellationToken));
    }
}
