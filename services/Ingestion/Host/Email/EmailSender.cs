using System.Text;
using MailKit.Net.Smtp;
using Marten;
using Microsoft.Extensions.Logging;
using MimeKit;
using Mpi.Hosting;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>An email waiting to be sent. It is stored in the same commit as its cause, and sent afterwards.</summary>
/// <param name="Id">Identifies the cause, so that one cause never produces two emails.</param>
internal sealed record OutgoingEmail(
    string Id,
    ImmutableList<string> To,
    string Subject,
    string Body,
    bool Sent = false,
    string? Rejection = null
);

/// <summary>
/// Sends each queued email once: by SMTP, or into the outbox folder when no mail server is configured.
/// </summary>
internal sealed partial class EmailSender(
    IDocumentStore store,
    MailSettings mail,
    DropFolder drop,
    TimeProvider clock,
    NpgsqlDataSource database,
    ILogger<EmailSender> logger
) : LeaderElectedWorker(LockName, TimeSpan.FromSeconds(1), database, logger)
{
    public const string LockName = "mpi Postman";

    [LoggerMessage(LogLevel.Warning, "The mail server refused a recipient of the email {Letter}.")]
    private static partial void LogRejection(ILogger logger, string letter, Exception exception);

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        var pending = await session
            .Query<OutgoingEmail>()
            .Where(email => !email.Sent && email.Rejection == null)
            .ToListAsync(cancellationToken);
        if (pending.Count == 0)
            return;

        using var smtp = new SmtpClient();
        if (mail.Smtp is { } server)
            await MailSettings.ConnectAsync(smtp, server, cancellationToken);

        var allSucceeded = true;
        foreach (var email in pending)
        {
            cancellationToken.ThrowIfCancellationRequested();

            // Sending and saving cannot be cancelled. A shutdown between the two would send the email twice.
            allSucceeded &= await TryAsync(
                $"The email {email.Id}",
                async () =>
                {
                    session.Store(await SendAsync(smtp, email));
                    await session.SaveChangesAsync(CancellationToken.None);
                },
                cancellationToken
            );
        }

        if (smtp.IsConnected)
            await smtp.DisconnectAsync(quit: true, cancellationToken);
        if (!allSucceeded)
            await Task.Delay(mail.Interval, cancellationToken);
    }

    private static byte[] ToBytes(MimeMessage message)
    {
        using var bytes = new MemoryStream();
        message.WriteTo(bytes);
        return bytes.ToArray();
    }

    private async Task<OutgoingEmail> SendAsync(SmtpClient smtp, OutgoingEmail email)
    {
        // SMTP cannot share a transaction with the database, so a crash can repeat an email. The Message-Id is the same
        // each time, which lets the recipient's mailbox drop the copy.
        var messageId = BlobStore.HashOf(Encoding.UTF8.GetBytes($"{email.Id}\n{email.Body}"))[..32];
        var sender = MailboxAddress.Parse(mail.Sender);
        using var message = new MimeMessage(
            [sender],
            email.To.Select(MailboxAddress.Parse),
            email.Subject,
            new TextPart { Text = email.Body }
        )
        {
            MessageId = $"{messageId}@{sender.Domain}",
            Date = clock.GetUtcNow(),
        };
        message.Headers.Add("Auto-Submitted", "auto-generated");

        try
        {
            if (mail.Smtp is null)
                drop.Write(Path.Combine(drop.Outbox, $"{messageId}.eml"), ToBytes(message));
            else
                await smtp.SendAsync(message);
            return email with { Sent = true };
        }
        catch (SmtpCommandException e)
            when (e
                    is {
                        ErrorCode: SmtpErrorCode.RecipientNotAccepted,
                        StatusCode: >= SmtpStatusCode.MailboxUnavailable
                    }
            )
        {
            // Remove the refused address and leave the email queued, so that the other recipients still get it.
            var remaining = email.To.RemoveAll(address => Names.Match(address, e.Mailbox?.Address));
            LogRejection(Logger, email.Id, e);

            var canRetry = remaining.Count > 0 && remaining.Count < email.To.Count;
            return canRetry ? email with { To = remaining } : email with { Rejection = e.Message };
        }
    }
}
