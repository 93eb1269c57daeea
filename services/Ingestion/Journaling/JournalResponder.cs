using MassTransit;
using Mpi.Hosting;

namespace Mpi.Ingestion;

internal sealed class JournalResponder(Registrar registrar, Reception reception, Blobs blobs)
    : IConsumer<RecordInput>, IConsumer<AcceptUpload>, IConsumer<ReadHead>
{
    public async Task Consume(ConsumeContext<RecordInput> context) => await context.AnswerAsync(
        context.Message.Proposal.Input is FileSent or ManagerRegistered
            ? new Refusal("Files and new managers have routes of their own.")
            : await registrar.RecordAsync($"request/{context.MessageId}", context.Message.Proposal, context.CancellationToken));

    public async Task Consume(ConsumeContext<AcceptUpload> context)
    {
        var upload = context.Message;
        var file = Arrival.Keep(upload.Name, Channel.Upload, blobs.Get(upload.Content), upload.VouchedHash, blobs);
        await context.AnswerAsync(
            await reception.ReceiveAsync($"request/{context.MessageId}", upload.Manager, file, upload.By, context.CancellationToken));
    }

    public async Task Consume(ConsumeContext<ReadHead> context)
    {
        var journal = await registrar.ReadAsync(context.CancellationToken);
        await context.AnswerAsync<JournalHead>(new JournalHead(journal.Head, journal.HeadHash));
    }
}
