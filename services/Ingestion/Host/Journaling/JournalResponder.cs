using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

internal sealed class JournalResponder(
    JournalWriter registrar,
    SubmissionIntake reception,
    IndexFeeder indices,
    BlobStore blobs
) : IConsumer<RecordInput>, IConsumer<AcceptUpload>, IConsumer<ReadHead>
{
    public async Task Consume(ConsumeContext<RecordInput> context)
    {
        var proposal = context.Message.Proposal;
        var answer = proposal.Input is FileSent or ManagerRegistered or ReferenceFiled or IndicesFiled
            ? new Refusal("Files and new managers have routes of their own.")
            : await registrar.RecordAsync($"request/{context.MessageId}", proposal, context.CancellationToken);
        if (answer.Value is { } recorded && proposal.Input is ObjectiveSet or CompositesDefined)
            answer = new Recorded(recorded.Entries.AddRange(await indices.FeedAsync(context.CancellationToken)));
        await context.AnswerAsync(answer);
    }

    public async Task Consume(ConsumeContext<AcceptUpload> context)
    {
        var upload = context.Message;
        var file = IncomingFile.Keep(upload.Name, Channel.Upload, blobs.Get(upload.Content), upload.VouchedHash, blobs);
        await context.AnswerAsync(
            await reception.ReceiveAsync(
                $"request/{context.MessageId}",
                upload.Manager,
                file,
                upload.By,
                context.CancellationToken
            )
        );
    }

    public async Task Consume(ConsumeContext<ReadHead> context)
    {
        var journal = await registrar.ReadAsync(context.CancellationToken);
        await context.AnswerAsync<JournalHead>(new JournalHead(journal.Head, journal.HeadHash));
    }
}
