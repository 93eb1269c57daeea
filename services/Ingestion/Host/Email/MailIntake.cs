using System.IO.Compression;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;
using Marten;
using Microsoft.Extensions.Logging;
using MimeKit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Storage;
using Npgsql;

namespace Mpi.Ingestion.Host;

/// <summary>
/// The last message that has been processed in a mailbox. IMAP flags are not used for this, because a person may read
/// the same mailbox.
/// </summary>
internal sealed record MailboxCursor(string Id, long UidValidity, long Uid);

/// <summary>
/// Receives submissions by email, as encrypted ZIP attachments. The mailbox is opened read-only. A sender's address can
/// be forged, so a file belongs to the manager whose password decrypts it.
/// </summary>
internal sealed class MailIntake(
    IDocumentStore store,
    MailSettings mail,
    MailConnector connector,
    RepeatedZipDetector repeatedZips,
    JournalWriter journalWriter,
    Contacts contacts,
    SubmissionIntake intake,
    BlobStore blobs,
    NpgsqlDataSource database,
    ILogger<MailIntake> logger
) : LeaderElectedWorker(LockName, mail.Interval, database, logger)
{
    public const string LockName = "mpi MailIntake";

    private const uint MaxMessageBytes = 200_000_000;

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        var server = mail.Imap!;
        using var imap = new ImapClient();
        await connector.ConnectAsync(imap, server, cancellationToken);
        var folder = server.AbsolutePath is "" or "/"
            ? imap.Inbox!
            : await imap.GetFolderAsync(Uri.UnescapeDataString(server.AbsolutePath[1..]), cancellationToken);
        await folder.OpenAsync(FolderAccess.ReadOnly, cancellationToken);

        await using var session = store.LightweightSession();
        var cursor = await session.LoadAsync<MailboxCursor>(folder.FullName, cancellationToken);
        var lastUid = cursor?.UidValidity == folder.UidValidity ? cursor.Uid : 0;
        var laterUids = new UniqueIdRange(new UniqueId((uint)lastUid + 1), UniqueId.MaxValue);
        var found = await folder.SearchAsync(SearchQuery.Uids(laterUids), cancellationToken);
        var summaries = await folder.FetchAsync(
            [.. found.Where(uid => uid.Id > lastUid).Order()],
            MessageSummaryItems.Size,
            cancellationToken
        );

        foreach (var summary in summaries)
        {
            var problems = await ProcessMessageAsync(folder, summary, cancellationToken);

            // The operator is told, and the sender is not, because the sender's address may be forged.
            if (problems.Count > 0)
                session.Store(OperatorAlert(folder, summary.UniqueId, problems));

            session.Store(new MailboxCursor(folder.FullName, folder.UidValidity, summary.UniqueId.Id));
            await session.SaveChangesAsync(cancellationToken);
        }
        await imap.DisconnectAsync(quit: true, cancellationToken);
    }

    /// <summary>
    /// Whether every file in the ZIP is encrypted. Anyone who has seen a ZIP can add an unencrypted entry to it, so the
    /// password proves who sent the ZIP only if it protects every file.
    /// </summary>
    private static bool IsFullyEncrypted(byte[] content)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(content));
            var files = zip.Entries.Where(entry => entry.Length > 0 || entry.CompressedLength > 2).ToList();
            return files.Exists(entry => entry.Length > 0) && files.TrueForAll(entry => entry.IsEncrypted);
        }
        catch (Exception e) when (e is InvalidDataException or ArgumentException or IOException)
        {
            return false;
        }
    }

    private static List<(string Name, byte[] Content)> Attachments(MimeMessage message) =>
        [
            .. from part in message.BodyParts.OfType<MimePart>()
            where
                part.Content is not null
                && (part.IsAttachment || (part.FileName is not null && !part.ContentType.IsMimeType("image", "*")))
            select (Names.Printable(part.FileName ?? "attachment"), Decode(part.Content!)),
        ];

    private static byte[] Decode(IMimeContent content)
    {
        using var decoded = new MemoryStream();
        content.DecodeTo(decoded);
        return decoded.ToArray();
    }

    private OutgoingEmail OperatorAlert(IMailFolder folder, UniqueId message, List<string> problems) =>
        new(
            Id: $"mail/{folder.UidValidity}/{message}",
            To: [mail.Operator],
            Subject: $"Message {message} in {folder.FullName} was not taken",
            Body: $"{string.Join("\n", problems)}\n\nThe message is still in the mailbox. Ask the manager to send its file in a ZIP "
                + "encrypted with its password, or check the file and enter it with `mpi submit`.\n"
        );

    /// <summary>Records each attachment of a message as a submission.</summary>
    /// <returns>The lines of a report for the operator, or none if every attachment was recorded.</returns>
    private async Task<List<string>> ProcessMessageAsync(
        IMailFolder folder,
        IMessageSummary summary,
        CancellationToken cancellationToken
    )
    {
        if (summary.Size > MaxMessageBytes)
            return [$"It is larger than {MaxMessageBytes:N0} bytes."];

        await using var raw = await folder.GetStreamAsync(summary.UniqueId, "", cancellationToken);
        var idempotencyKey = $"mail/{BlobStore.HashOf(raw)}";
        try
        {
            using var message = await MimeMessage.LoadAsync(raw, cancellationToken);
            var attachments = Attachments(message);
            var problems = new List<string>();
            foreach (var (index, (name, content)) in attachments.Index())
            {
                if (
                    await ReceiveAttachmentAsync($"{idempotencyKey}/{index}", name, content, cancellationToken) is
                    { } problem
                )
                    problems.Add($"{name} {problem}.");
            }
            if (attachments.Count == 0)
                problems.Add("It has no attachment.");
            if (problems.Count == 0)
                return [];

            var sender = Names.Printable($"From (unproven): {message.From}");
            var subject = Names.Printable($"Subject: {message.Subject}");
            return [sender, subject, "", .. problems];
        }
        catch (FormatException)
        {
            return ["It cannot be read as an email."];
        }
    }

    /// <summary>Records one attachment. Returns null on success, or otherwise what is wrong with it.</summary>
    private async Task<string?> ReceiveAttachmentAsync(
        string idempotencyKey,
        string name,
        byte[] content,
        CancellationToken cancellationToken
    )
    {
        if (await journalWriter.FindRecordedAsync(idempotencyKey, cancellationToken) is not null)
            return null;

        if (!IsFullyEncrypted(content))
            return "is not a ZIP in which every file is encrypted";

        // Nothing is stored until a manager's password has decrypted the file. Otherwise anyone could fill the database
        // by sending mail.
        var scratch = new InMemoryBlobStore();
        var file = IncomingFile.Store(name, Channel.Mail, content, null, scratch);
        var matchingManagers = (
            from contact in await contacts.AllAsync(cancellationToken)
            let password = contacts.ZipPasswordOf(contact)
            where password is not null && file.Decrypt(password, scratch).Fault is null
            select contact.Id
        ).ToList();
        if (matchingManagers is not [var manager])
            return matchingManagers.Count == 0
                ? "is damaged, or opens with no manager's password"
                : $"opens with the password that {string.Join(" and ", matchingManagers)} share";

        if (await repeatedZips.FindEarlierCopyAsync(manager, content, cancellationToken) is { } earlier)
        {
            // Storing it repairs the earlier submission's file, if that has been damaged.
            if (earlier.Original == file.Original)
                blobs.Put(content);

            return $"is a copy of submission {earlier.Id} from {manager}. To send the same figures again, the manager must make a new ZIP";
        }

        blobs.Put(content);
        return (await intake.ReceiveAsync(idempotencyKey, manager, file, manager, cancellationToken)).Refusal;
    }
}
