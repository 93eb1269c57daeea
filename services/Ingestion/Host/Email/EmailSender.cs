using System.Text;
using System.Text.RegularExpressions;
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
    MailConnector connector,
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
            await connector.ConnectAsync(smtp, server, cancellationToken);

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

    /// <summary>
    /// Whether the server says that the recipient does not exist. Other permanent replies, such as "554 5.7.1 Relay access
    /// denied", are about our own configuration, so the email waits until that is corrected.
    /// </summary>
    private static bool IsDeadAddress(SmtpCommandException reply)
    {
        if (reply.ErrorCode != SmtpErrorCode.RecipientNotAccepted || (int)reply.StatusCode < 500)
            return false;

        // In RFC 3463, 5.1.7 and 5.1.8 are about the sender's address, and 5.2.1 is a disabled mailbox.
        if (EnhancedStatusCode().Match(reply.Message) is { Success: true, Value: var code })
            return code is "5.1.0" or "5.1.1" or "5.1.2" or "5.1.3" or "5.1.6" or "5.1.10" or "5.2.1";

        return (int)reply.StatusCode is 550 or 551 or 553
            && !reply.Message.Contains("relay", StringComparison.OrdinalIgnoreCase);
    }

    [GeneratedRegex(@"^5\.\d+\.\d+")]
    private static partial Regex EnhancedStatusCode();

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
        catch (SmtpCommandException e) when (IsDeadAddress(e))
        {
            // Remove the refused address and leave the email queued, so that the other recipients still get it.
            var remaining = email.To.RemoveAll(address => Names.Match(address, e.Mailbox?.Address));
            LogRejection(Logger, email.Id, e);

            var canRetry = remaining.Count > 0 && remaining.Count < email.To.Count;
            return canRetry ? email with { To = remaining } : email with { Rejection = e.Message };
        }
    }
}
