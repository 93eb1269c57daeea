using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Records each validation result in its submission's stream, and queues a receipt for the manager if the report has
/// changed.
/// </summary>
internal sealed class ValidationResultConsumer(
    StreamRepository<SubmissionState> submissions,
    MailSettings mail,
    BlobStore blobs
) : IConsumer<SubmissionAccepted>, IConsumer<SubmissionRejected>, IConsumer<DecisionApplied>
{
    public Task Consume(ConsumeContext<SubmissionAccepted> context) =>
        RecordResultsAsync(context.Message, context.CancellationToken);

    public Task Consume(ConsumeContext<SubmissionRejected> context) =>
        RecordResultsAsync(context.Message, context.CancellationToken);

    public Task Consume(ConsumeContext<DecisionApplied> context) =>
        RecordResultsAsync(context.Message, context.CancellationToken);

    private async Task RecordResultsAsync(IValidationEvent message, CancellationToken cancellationToken)
    {
        foreach (var validation in message.Result.Verdicts)
        {
            await using var stream = await submissions.OpenAsync(
                SubmissionState.StreamOf(validation.Submission),
                cancellationToken
            );
            var previous = stream.State.Latest;

            // Messages can be repeated or arrive out of order, and an older result must not replace a newer one.
            var isNewer = previous is null || previous.Entry < message.Entry.Number;
            if (isNewer)
            {
                stream.Append(new SubmissionJudged(message.Entry.Number, validation));
                if (previous?.Verdict.Report != validation.Report)
                    await QueueReceiptAsync(stream, message.Entry, cancellationToken);
            }
            stream.Session.Store(stream.State.ToSummary());
            await stream.SaveAsync(cancellationToken);
        }
    }

    private async Task QueueReceiptAsync(
        LoadedStream<SubmissionState> stream,
        JournalEntry cause,
        CancellationToken cancellationToken
    )
    {
        var submission = stream.State.Arrival!;
        var validation = stream.State.Latest!.Verdict;
        var receipt = new Receipt(submission, validation, blobs.Load(validation.Report));
        var id = $"receipt/{submission.Number}/{cause.Number}";
        stream.Session.Store(new PendingReceipt(id, cause.Number, submission.Manager!, receipt.FileName, receipt.Text));

        var contact = await stream.Session.LoadAsync<ManagerContact>(submission.Manager!, cancellationToken);
        if (contact is { Emails: [_, ..] emails })
            stream.Session.Store(new OutgoingEmail(id, emails, receipt.Subject, receipt.Text));

        if (receipt.NeedsOperatorAttention)
            stream.Session.Store(
                new OutgoingEmail(
                    $"{id}/operator",
                    [mail.Operator],
                    $"{submission.Manager}: {receipt.Subject}",
                    receipt.Text
                )
            );
    }
}
