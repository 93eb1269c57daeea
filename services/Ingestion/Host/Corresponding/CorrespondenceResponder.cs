using Marten;
using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>Answers requests to send, or to preview, a query, a reply, a closure or a reminder.</summary>
/// <remarks>
/// The email is queued in the same commit as the journal entry, and not by a consumer of that entry. A redelivered
/// request finds the entry and queues nothing, and a rebuild only sends events again, so neither repeats an email.
/// </remarks>
internal sealed class CorrespondenceResponder(
    JournalWriter journalWriter,
    DecisionRecorder decisions,
    StreamRepository<SubmissionState> submissions,
    CollectionCalendar calendar,
    IDocumentStore store,
    MailSettings mail
) : IConsumer<SendCorrespondence>, IConsumer<PreviewCorrespondence>
{
    public async Task Consume(ConsumeContext<SendCorrespondence> context) =>
        await context.RespondWithResultAsync(
            await SendAsync($"request/{context.MessageId}", context.Message, context.CancellationToken)
        );

    public async Task Consume(ConsumeContext<PreviewCorrespondence> context) =>
        await context.RespondWithResultAsync(await PreviewAsync(context.Message, context.CancellationToken));

    private async Task<Result<Recorded>> SendAsync(
        string idempotencyKey,
        SendCorrespondence request,
        CancellationToken cancellationToken
    )
    {
        if (await journalWriter.FindRecordedAsync(idempotencyKey, cancellationToken) is { } earlier)
            return earlier;

        var prepared = await PrepareAsync(request.Command, request.Portal, cancellationToken);
        if (prepared.Value is not { } message)
            return prepared.ToRefusal();

        return await decisions.RecordAsync(idempotencyKey, message.Command, cancellationToken, QueueEmail);

        void QueueEmail(IDocumentSession session, Recorded recorded)
        {
            if (message.To.IsEmpty)
                return;

            var entry = recorded.Entries[0].Number;
            var email = message.EmailFor(entry);
            session.Store(new OutgoingEmail($"correspondence/{entry}", message.To, email.Subject, email.Body));
        }
    }

    private async Task<Result<EmailPreview>> PreviewAsync(
        PreviewCorrespondence request,
        CancellationToken cancellationToken
    )
    {
        var prepared = await PrepareAsync(request.Command, request.Portal, cancellationToken);
        if (prepared.Value is not { } message)
            return prepared.ToRefusal();

        var nextEntry = (await journalWriter.ReadAsync(cancellationToken)).Head + 1;
        var email = message.EmailFor(nextEntry);
        return new EmailPreview(message.To, email.Subject, email.Body, StatusOf(message.To));
    }

    /// <summary>Finds the manager and the recipients, and makes the checks that need more than the journal.</summary>
    private async Task<Result<PreparedMessage>> PrepareAsync(
        JournalCommand command,
        string? portal,
        CancellationToken cancellationToken
    )
    {
        if (command.Input is not Correspondence input)
            return new Refusal("Send a query, a reply, a closure or a reminder.");

        var found = CorrespondenceRules.ManagerOf(await journalWriter.ReadAsync(cancellationToken), command);
        if (found.Value is not { Code: var manager })
            return found.ToRefusal();

        var isFromManager = input is QueryReplied { FromManager: true };
        var recipients = isFromManager ? [mail.Operator] : await AddressesOfAsync(manager, cancellationToken);
        var status = StatusOf(recipients);
        command = command with { Manager = manager, Input = input with { Email = isFromManager ? null : status } };

        if (input is ReminderIssued { Quarter: var quarter })
        {
            var (deadline, deliveries) = await calendar.CollectionAsync(quarter, cancellationToken);
            var delivery = deliveries.Single(each => each.Manager == manager);
            if (CorrespondenceRules.CheckReminder(quarter, delivery, calendar.Today, status) is { } notDue)
                return notDue;

            var reminder = CorrespondenceEmail.ForReminder(deadline, delivery, portal);
            return new PreparedMessage(command, recipients, _ => reminder);
        }

        if (input is QueryRaised { Submission: { } number })
        {
            var submission = await submissions.ReadAsync(SubmissionState.StreamOf(number), cancellationToken);
            if (CorrespondenceRules.CheckSubmission(manager, number, submission) is { } notItsOwn)
                return notItsOwn;
        }

        return new PreparedMessage(command, recipients, entry => CorrespondenceEmail.ForQuery(command, entry, portal));
    }

    private async Task<ImmutableList<string>> AddressesOfAsync(string manager, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return (await session.LoadAsync<ManagerContact>(manager, cancellationToken))?.Emails ?? [];
    }

    private EmailStatus StatusOf(ImmutableList<string> recipients)
    {
        if (recipients.IsEmpty)
            return EmailStatus.NoAddress;

        return mail.Smtp is null ? EmailStatus.NoMailServer : EmailStatus.Queued;
    }

    /// <param name="EmailFor">Writes the email, given the number of the message's journal entry.</param>
    private sealed record PreparedMessage(
        JournalCommand Command,
        ImmutableList<string> To,
        Func<long, CorrespondenceEmail> EmailFor
    );
}
