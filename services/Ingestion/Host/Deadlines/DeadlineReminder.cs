using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>Writes the notices that are due. A letter's id names its quarter, kind and manager, so a restart repeats none.</summary>
internal sealed class DeadlineReminder(
    IDocumentStore store,
    CollectionCalendar calendar,
    Contacts contacts,
    MailSettings mail,
    ILogger<DeadlineReminder> logger
) : PollingWorker(mail.Interval, logger)
{
    protected override async Task PollAsync(CancellationToken cancellationToken)
    {
        var (deadline, managers) = await calendar.CollectionAsync(null, cancellationToken);
        List<OutgoingEmail> due =
        [
            .. from delivery in managers
            join contact in await contacts.AllAsync(cancellationToken) on delivery.Manager equals contact.Id
            let notice = DeadlineNotice.Due(calendar.Today, deadline, delivery)
            where notice is not null && !contact.Emails.IsEmpty
            select new OutgoingEmail(
                $"{deadline.Quarter}/{notice.Kind}/{delivery.Manager}",
                contact.Emails,
                notice.Subject,
                notice.Body
            ),
        ];

        await using var session = store.LightweightSession();
        var written = await session.LoadManyAsync<OutgoingEmail>(cancellationToken, due.Select(letter => letter.Id));
        session.Insert(due.ExceptBy(written.Select(letter => letter.Id), letter => letter.Id));
        await session.SaveChangesAsync(cancellationToken);
    }
}
