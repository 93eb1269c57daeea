using System.Text;
using MailKit.Net.Smtp;
using Marten;
using Microsoft.Extensions.Logging;
using MimeKit;
using Mpi.Hosting;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>A letter is stored in the same commit as its cause, and sent afterwards.</summary>
/// <param name="Id">Names the cause, so that no cause gives two letters.</param>
internal sealed record OutgoingEmail(
    string Id,
    ImmutableList<string> To,
    string Subject,
    string Body,
    bool Sent = false,
    string? Rejection = null
);

/// <summary>Sends each letter once: by SMTP, or into a folder when no server is configured.</summary>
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

    [LoggerMessage(LogLevel.Warning, "The mail server refuses an address of the letter {Letter}.")]
    private static partial void LogRejection(ILogger logger, string letter, Exception exception);

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        await using var session = store.LightweightSession();
        if (
            await session
                .Query<OutgoingEmail>()
                .Where(letter => !letter.Sent && letter.Rejection == null)
                .ToListAsync(cancellationToken)
            is not [_, ..] letters
        )
            return;

        using var smtp = new SmtpClient();
        if (mail.Smtp is { } server)
            await MailSettings.ConnectAsync(smtp, server, cancellationToken);

        var all = true;
        foreach (var letter in letters)
        {
            cancellationToken.ThrowIfCancellationRequested();

            // Once a letter is under way, a shutdown must not come between its sending and the record of it.
            all &= await TryAsync(
                $"The letter {letter.Id}",
                async () =>
                {
                    session.Store(await SendAsync(smtp, letter));
                    await session.SaveChangesAsync(CancellationToken.None);
                },
                cancellationToken
            );
        }

        if (smtp.IsConnected)
            await smtp.DisconnectAsync(quit: true, cancellationToken);
        if (!all)
            await Task.Delay(mail.Interval, cancellationToken);
    }

    private static byte[] BytesOf(MimeMessage message)
    {
        using var bytes = new MemoryStream();
        message.WriteTo(bytes);
        return bytes.ToArray();
    }

    private async Task<OutgoingEmail> SendAsync(SmtpClient smtp, OutgoingEmail letter)
    {
        // SMTP cannot commit with the database. If a crash repeats a letter, its Message-Id lets the mailbox drop the copy.
        var name = BlobStore.HashOf(Encoding.UTF8.GetBytes($"{letter.Id}\n{letter.Body}"))[..32];
        var sender = MailboxAddress.Parse(mail.Sender);
        using var message = new MimeMessage(
            [sender],
            letter.To.Select(MailboxAddress.Parse),
            letter.Subject,
            new TextPart { Text = letter.Body }
        )
        {
            MessageId = $"{name}@{sender.Domain}",
            Date = clock.GetUtcNow(),
        };
        message.Headers.Add("Auto-Submitted", "auto-generated");

        try
        {
            if (mail.Smtp is null)
                drop.Write(Path.Combine(drop.Outbox, $"{name}.eml"), BytesOf(message));
            else
                await smtp.SendAsync(message);
            return letter with { Sent = true };
        }
        catch (SmtpCommandException e)
            when (e
                    is {
                        ErrorCode: SmtpErrorCode.RecipientNotAccepted,
                        StatusCode: >= SmtpStatusCode.MailboxUnavailable
                    }
            )
        {
            // One dead address must not keep a letter from the others.
            var others = letter.To.RemoveAll(address => Names.Match(address, e.Mailbox?.Address));
            LogRejection(Logger, letter.Id, e);
            return others.Count > 0 && others.Count < letter.To.Count
                ? letter with
                {
                    To = others,
                }
                : letter with
                {
                    Rejection = e.Message,
                };
        }
    }
}
