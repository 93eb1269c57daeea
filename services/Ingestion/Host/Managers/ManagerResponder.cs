using Marten;
using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

internal sealed class ManagerResponder(IDocumentStore store, JournalWriter registrar, Contacts contacts)
    : IConsumer<RegisterManager>,
        IConsumer<ChangeContact>,
        IConsumer<ListManagers>
{
    public async Task Consume(ConsumeContext<RegisterManager> context)
    {
        var (code, manager, contact, by) = context.Message;
        var proposal = new JournalCommand(code, manager, by);
        await context.AnswerAsync(
            await contacts.ChangeAsync(
                code,
                contact,
                by,
                changed =>
                    registrar.RecordAsync(
                        $"request/{context.MessageId}",
                        proposal,
                        context.CancellationToken,
                        session => session.Store(changed)
                    ),
                context.CancellationToken
            )
        );
    }

    public async Task Consume(ConsumeContext<ChangeContact> context)
    {
        var (manager, contact, by) = context.Message;
        await context.AnswerAsync(
            (await registrar.ReadAsync(context.CancellationToken)).AccountOf(manager) is { } account
                ? await contacts.ChangeAsync(account.Register.Code, contact, by, SaveAsync, context.CancellationToken)
                : new Refusal(JournalEntryRules.UnknownManager(manager))
        );

        async Task<Result<Done>> SaveAsync(ManagerContact changed)
        {
            await using var session = store.LightweightSession();
            session.Store(changed);
            await session.SaveChangesAsync(context.CancellationToken);
            return new Done();
        }
    }

    public async Task Consume(ConsumeContext<ListManagers> context)
    {
        var journal = await registrar.ReadAsync(context.CancellationToken);
        var all = await contacts.AllAsync(context.CancellationToken);
        await context.AnswerAsync<ManagerList>(
            new ManagerList([
                .. from account in journal.Accounts
                join contact in all on account.Register.Code equals contact.Id
                orderby contact.Id
                select new ManagerDetails(
                    account.Register,
                    contact.PublicKeys.ConvertAll(AuthorizedKeys.Fingerprint),
                    contact.Emails,
                    contact.ZipPassword is not null
                ),
            ])
        );
    }
}
