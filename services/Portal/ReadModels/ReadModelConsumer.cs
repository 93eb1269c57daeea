using Marten;
using MassTransit;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>
/// Keeps the portal's read models up to date. Each message writes its own rows, so messages may arrive in any order or
/// more than once, and a rebuild never has to empty a table.
/// </summary>
internal sealed class ReadModelConsumer(IDocumentStore store)
    : IConsumer<SubmissionReceived>,
        IConsumer<DecisionRecorded>,
        IConsumer<SubmissionAccepted>,
        IConsumer<SubmissionRejected>,
        IConsumer<DecisionApplied>,
        IConsumer<DraftsPrepared>,
        IConsumer<ReleaseApproved>,
        IConsumer<SigningChanged>
{
    public Task Consume(ConsumeContext<SubmissionReceived> context) =>
        StoreAsync(context, RowOf(context.Message.Entry));

    public Task Consume(ConsumeContext<DecisionRecorded> context) => StoreAsync(context, RowOf(context.Message.Entry));

    public Task Consume(ConsumeContext<SubmissionAccepted> context) => StoreResultsAsync(context);

    public Task Consume(ConsumeContext<SubmissionRejected> context) => StoreResultsAsync(context);

    public Task Consume(ConsumeContext<DecisionApplied> context) => StoreResultsAsync(context);

    public async Task Consume(ConsumeContext<DraftsPrepared> context)
    {
        var (entry, results, drafts, restates) = context.Message;

        // Never clear the Restates flag. While Publication is being rebuilt, it does not yet know that anything was
        // published, so it resends this message without the flag.
        await using var session = store.QuerySession();
        var stored = await session.LoadAsync<ManagerResultsRow>(entry.Number, context.CancellationToken);
        await StoreAsync(
            context,
            new ManagerResultsRow(entry.Number, results, restates || stored is { Restates: true }),
            drafts
        );
    }

    public Task Consume(ConsumeContext<ReleaseApproved> context) =>
        StoreAsync(
            context,
            new ReleaseRow(context.Message.Release.Sequence, context.Message.Release),
            context.Message.Board,
            context.Message.Signing
        );

    public Task Consume(ConsumeContext<SigningChanged> context) => StoreAsync(context, RowOf(context.Message.Signing));

    private static SigningRow RowOf(SigningRecord signing) => new(Json.Hash(signing), signing);

    private static EntryRow RowOf(JournalEntry entry) => new(entry.Number, entry.Manager, entry);

    /// <remarks>
    /// The first results are kept. They are the record of what was accepted, against which a replay is verified, and a
    /// rebuild with later code must not rewrite them.
    /// </remarks>
    private async Task StoreResultsAsync(ConsumeContext<IValidationEvent> context)
    {
        var number = context.Message.Entry.Number;
        await using var session = store.QuerySession();
        if (!await session.Query<ValidationResultsRow>().AnyAsync(row => row.Id == number, context.CancellationToken))
            await StoreAsync(context, new ValidationResultsRow(number, context.Message.Result.Verdicts));
    }

    private async Task StoreAsync<TRow>(
        ConsumeContext context,
        TRow row,
        PendingDrafts? drafts = null,
        SigningRecord? signing = null
    )
        where TRow : notnull
    {
        await using var session = store.LightweightSession();
        session.Store(row);
        if (signing is not null)
            session.Store(RowOf(signing));

        if (drafts is not null)
        {
            session.Store(new PendingDraftsRow(drafts.Revision, drafts));
            session.DeleteWhere<PendingDraftsRow>(older => older.Id < drafts.Revision);
        }
        await session.SaveChangesAsync(context.CancellationToken);
    }
}
