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

/// <summary>The last message that has been dealt with. Flags are not used, since a person may read the same mailbox.</summary>
internal sealed record MailboxCursor(string Id, long UidValidity, long Uid);

/// <summary>Takes encrypted ZIPs from a mailbox, which it never changes. Only a manager's own password says whose a file is.</summary>
internal sealed class MailIntake(
    IDocumentStore store,
    MailSettings mail,
    Contacts contacts,
    SubmissionIntake reception,
    BlobStore blobs,
    NpgsqlDataSource database,
    ILogger<MailIntake> logger
) : LeaderElectedWorker(LockName, mail.Interval, database, logger)
{
    public const string LockName = "mpi MailIntake";

    private const uint LargestMessage = 200_000_000;

    protected override async Task LeadAsync(CancellationToken cancellationToken)
    {
        var server = mail.Imap!;
        using var imap = new ImapClient();
        await MailSettings.ConnectAsync(imap, server, cancellationToken);
        var folder = server.AbsolutePath is "" or "/"
            ? imap.Inbox!
            : await imap.GetFolderAsync(Uri.UnescapeDataString(server.AbsolutePath[1..]), cancellationToken);
        await folder.OpenAsync(FolderAccess.ReadOnly, cancellationToken);

        await using var session = store.LightweightSession();
        var cursor = await session.LoadAsync<MailboxCursor>(folder.FullName, cancellationToken);
        var done = cursor?.UidValidity == folder.UidValidity ? cursor.Uid : 0;
        var unseen = await folder.SearchAsync(
            SearchQuery.Uids(new UniqueIdRange(new UniqueId((uint)done + 1), UniqueId.MaxValue)),
            cancellationToken
        );
        foreach (
            var summary in await folder.FetchAsync(
                [.. unseen.Where(uid => uid.Id > done).Order()],
                MessageSummaryItems.Size,
                cancellationToken
            )
        )
        {
            List<string> faults =
                summary.Size > LargestMessage
                    ? [$"It is larger than {LargestMessage:N0} bytes."]
                    : await TakeAsync(
                        await folder.GetStreamAsync(summary.UniqueId, "", cancellationToken),
                        cancellationToken
                    );

            // The sender is not answered: its address may be forged.
            if (faults.Count > 0)
            {
                session.Store(
                    new OutgoingEmail(
                        $"mail/{folder.UidValidity}/{summary.UniqueId}",
                        [mail.Operator],
                        $"Message {summary.UniqueId} in {folder.FullName} was not taken",
                        $"{string.Join("\n", faults)}\n\nThe message is still in the mailbox. Ask the manager to send its file in a ZIP "
                            + "encrypted with its password, or check the file and enter it with `mpi submit`.\n"
                    )
                );
            }
            session.Store(new MailboxCursor(folder.FullName, folder.UidValidity, summary.UniqueId.Id));
            await session.SaveChangesAsync(cancellationToken);
        }
        await imap.DisconnectAsync(quit: true, cancellationToken);
    }

    /// <summary>
    /// Anyone can add a plain entry to a ZIP that they have seen, so the password vouches for a ZIP only if it covers all.
    /// </summary>
    private static bool IsWhollyEncrypted(byte[] content)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(content));
            return zip.Entries.Where(entry => entry.Length > 0 || entry.CompressedLength > 2).ToList() is var files
                && files.Exists(entry => entry.Length > 0)
                && files.TrueForAll(entry => entry.IsEncrypted);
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

    private async Task<List<string>> TakeAsync(Stream source, CancellationToken cancellationToken)
    {
        await using var raw = source;
        var delivery = $"mail/{BlobStore.HashOf(raw)}";
        try
        {
            using var message = await MimeMessage.LoadAsync(raw, cancellationToken);
            var (attachments, faults) = (Attachments(message), new List<string>());
            foreach (var (index, (name, content)) in attachments.Index())
            {
                if (await AdmitAsync($"{delivery}/{index}", name, content, cancellationToken) is { } fault)
                    faults.Add($"{name} {fault}.");
            }
            if (attachments.Count == 0)
                faults.Add("It has no attachment.");
            return faults.Count == 0
                ? []
                :
                [
                    Names.Printable($"From (unproven): {message.From}"),
                    Names.Printable($"Subject: {message.Subject}"),
                    "",
                    .. faults,
                ];
        }
        catch (FormatException)
        {
            return ["It cannot be read as an email."];
        }
    }

    private async Task<string?> AdmitAsync(
        string delivery,
        string name,
        byte[] content,
        CancellationToken cancellationToken
    )
    {
        if (!IsWhollyEncrypted(content))
            return "is not a ZIP in which every file is encrypted";

        // A stranger's mail must not be able to fill the database, so nothing is stored until a password has opened it.
        var scratch = new InMemoryBlobStore();
        var file = IncomingFile.Keep(name, Channel.Mail, content, null, scratch);
        var openers = (
            from contact in await contacts.AllAsync(cancellationToken)
            let password = contacts.ZipPasswordOf(contact)
            where password is not null && file.Unlock(password, scratch).Fault is null
            select contact.Id
        ).ToList();
        if (openers is not [var manager])
            return openers.Count == 0
                ? "is damaged, or opens with no manager's password"
                : $"opens with the password that {string.Join(" and ", openers)} share";

        blobs.Put(content);
        return (await reception.ReceiveAsync(delivery, manager, file, manager, cancellationToken)).Refusal;
    }
}
