using Marten;
using Microsoft.Extensions.Logging;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Queues the deadline emails that are due. An email's id is made of its quarter, kind and manager, so a restart does
/// not send it again.
/// </summary>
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
        var alreadyQueued = await session.LoadManyAsync<OutgoingEmail>(
            cancellationToken,
            due.Select(email => email.Id)
        );
        session.Insert(due.ExceptBy(alreadyQueued.Select(email => email.Id), email => email.Id));
        await session.SaveChangesAsync(cancellationToken);
    }
}
