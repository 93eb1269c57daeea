using Marten;
using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>Answers requests to register a manager, change its contact details, or list the managers.</summary>
internal sealed class ManagerResponder(IDocumentStore store, JournalWriter journalWriter, Contacts contacts)
    : IConsumer<RegisterManager>,
        IConsumer<ChangeContact>,
        IConsumer<ListManagers>
{
    public async Task Consume(ConsumeContext<RegisterManager> context)
    {
        var (code, manager, contact, by) = context.Message;
        var command = new JournalCommand(code, manager, by);
        await context.RespondWithResultAsync(
            await contacts.ChangeAsync(code, contact, by, RecordAsync, context.CancellationToken)
        );

        // The contact details are committed in the same transaction as the registration.
        Task<Result<Recorded>> RecordAsync(ManagerContact changed) =>
            journalWriter.RecordAsync(
                $"request/{context.MessageId}",
                command,
                context.CancellationToken,
                (session, _) => session.Store(changed)
            );
    }

    public async Task Consume(ConsumeContext<ChangeContact> context)
    {
        var (manager, contact, by) = context.Message;
        var journal = await journalWriter.ReadAsync(context.CancellationToken);
        await context.RespondWithResultAsync(
            journal.FindManager(manager) is { } state
                ? await contacts.ChangeAsync(state.Register.Code, contact, by, SaveAsync, context.CancellationToken)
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
        var journal = await journalWriter.ReadAsync(context.CancellationToken);
        var allContacts = await contacts.AllAsync(context.CancellationToken);
        var managers =
            from state in journal.Accounts
            join contact in allContacts on state.Register.Code equals contact.Id
            orderby contact.Id
            select new ManagerDetails(
                state.Register,
                contact.PublicKeys.ConvertAll(AuthorizedKeys.Fingerprint),
                contact.Emails,
                contact.ZipPassword is not null
            );

        var page = managers.Skip(context.Message.Skip).Take(context.Message.Take ?? int.MaxValue);
        await context.RespondWithResultAsync<ManagerList>(new ManagerList([.. page]));
    }
}
