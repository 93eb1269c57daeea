using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.Ingestion.Host;

/// <summary>Records each verdict in its submission's stream, and tells the manager.</summary>
internal sealed class ValidationResultConsumer(
    StreamRepository<SubmissionState> submissions,
    MailSettings mail,
    BlobStore blobs
) : IConsumer<SubmissionAccepted>, IConsumer<SubmissionRejected>, IConsumer<DecisionApplied>
{
    public Task Consume(ConsumeContext<SubmissionAccepted> context) =>
        TakeAsync(context.Message, context.CancellationToken);

    public Task Consume(ConsumeContext<SubmissionRejected> context) =>
        TakeAsync(context.Message, context.CancellationToken);

    public Task Consume(ConsumeContext<DecisionApplied> context) =>
        TakeAsync(context.Message, context.CancellationToken);

    private async Task TakeAsync(IValidationEvent outcome, CancellationToken cancellationToken)
    {
        foreach (var verdict in outcome.Result.Verdicts)
        {
            await using var stream = await submissions.OpenAsync(
                SubmissionState.StreamOf(verdict.Submission),
                cancellationToken
            );
            var before = stream.State.Latest;
            if (!(before?.Entry >= outcome.Entry.Number))
            {
                stream.Append(new SubmissionJudged(outcome.Entry.Number, verdict));
                if (before?.Verdict.Report != verdict.Report)
                    await IssueReceiptAsync(stream, outcome.Entry, cancellationToken);
            }
            stream.Session.Store(stream.State.Filed());
            await stream.SaveAsync(cancellationToken);
        }
    }

    private async Task IssueReceiptAsync(
        LoadedStream<SubmissionState> stream,
        JournalEntry cause,
        CancellationToken cancellationToken
    )
    {
        var (arrival, verdict) = (stream.State.Arrival!, stream.State.Latest!.Verdict);
        var receipt = new Receipt(arrival, verdict, blobs.Load(verdict.Report));
        var id = $"receipt/{arrival.Number}/{cause.Number}";
        stream.Session.Store(new PendingReceipt(id, cause.Number, arrival.Manager!, receipt.FileName, receipt.Text));
        if (
            await stream.Session.LoadAsync<ManagerContact>(arrival.Manager!, cancellationToken) is
            { Emails: [_, ..] emails }
        )
            stream.Session.Store(new OutgoingEmail(id, emails, receipt.Subject, receipt.Text));
        if (receipt.ConcernsTheOperator)
            stream.Session.Store(
                new OutgoingEmail(
                    $"{id}/operator",
                    [mail.Operator],
                    $"{arrival.Manager}: {receipt.Subject}",
                    receipt.Text
                )
            );
    }
}
