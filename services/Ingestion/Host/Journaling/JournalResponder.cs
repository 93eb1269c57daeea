using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>Answers requests to record a decision, accept an uploaded file, or read the journal's state.</summary>
internal sealed class JournalResponder(
    JournalWriter journalWriter,
    DecisionRecorder decisions,
    SubmissionIntake intake,
    IndexFeeder indices,
    BlobStore blobs
) : IConsumer<RecordInput>, IConsumer<AcceptUpload>, IConsumer<ReadHead>, IConsumer<ListAbandonments>
{
    public async Task Consume(ConsumeContext<RecordInput> context)
    {
        var command = context.Message.Proposal;
        Result<Recorded> result = command.Input switch
        {
            FileSent or ManagerRegistered or ReferenceFiled or IndicesFiled => new Refusal(
                "Files and new managers have routes of their own."
            ),
            Correspondence => new Refusal("Queries and reminders have routes of their own."),
            _ => await decisions.RecordAsync($"request/{context.MessageId}", command, context.CancellationToken),
        };

        // An objective or a composite may use an index as its benchmark, so its manager may need the latest release.
        if (result.Value is { } recorded && command.Input is ObjectiveSet or CompositesDefined)
            result = new Recorded(recorded.Entries.AddRange(await indices.FeedAsync(context.CancellationToken)));
        await context.RespondWithResultAsync(result);
    }

    public async Task Consume(ConsumeContext<AcceptUpload> context)
    {
        var upload = context.Message;
        await using var content = blobs.OpenStream(upload.Content);
        var file = IncomingFile.Describe(
            upload.Name,
            Channel.Upload,
            upload.Content,
            content.Length,
            upload.VouchedHash
        );
        await context.RespondWithResultAsync(
            await intake.ReceiveAsync(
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
        var journal = await journalWriter.ReadAsync(context.CancellationToken);
        await context.RespondWithResultAsync<JournalHead>(new JournalHead(journal.Head, journal.HeadHash));
    }

    public async Task Consume(ConsumeContext<ListAbandonments> context)
    {
        var journal = await journalWriter.ReadAsync(context.CancellationToken);
        await context.RespondWithResultAsync<AbandonmentList>(new AbandonmentList(journal.Abandonments));
    }
}
