using Marten;
using MassTransit;

namespace Mpi.Portal;

internal sealed record EntryRow(long Id, string? Manager, JournalEntry Entry);

internal sealed record ValidationResultsRow(long Id, ImmutableList<FileValidationResult> Verdicts);

internal sealed record ManagerResultsRow(long Id, ManagerResults Contribution, bool Restates);

/// <param name="Id">The board's revision.</param>
internal sealed record PendingDraftsRow(long Id, PendingDrafts Board);

/// <param name="Id">The release's sequence number.</param>
internal sealed record ReleaseRow(long Id, Release Release);

/// <summary>Each message fills rows of its own, so neither order nor repetition matters, and a rebuild never empties a table.</summary>
internal sealed class ReadModelConsumer(IDocumentStore store)
    : IConsumer<SubmissionReceived>,
        IConsumer<DecisionRecorded>,
        IConsumer<SubmissionAccepted>,
        IConsumer<SubmissionRejected>,
        IConsumer<DecisionApplied>,
        IConsumer<DraftsPrepared>,
        IConsumer<ReleaseApproved>
{
    public Task Consume(ConsumeContext<SubmissionReceived> context) => KeepAsync(context, RowOf(context.Message.Entry));

    public Task Consume(ConsumeContext<DecisionRecorded> context) => KeepAsync(context, RowOf(context.Message.Entry));

    public Task Consume(ConsumeContext<SubmissionAccepted> context) => KeepAsync(context, RowOf(context.Message));

    public Task Consume(ConsumeContext<SubmissionRejected> context) => KeepAsync(context, RowOf(context.Message));

    public Task Consume(ConsumeContext<DecisionApplied> context) => KeepAsync(context, RowOf(context.Message));

    public async Task Consume(ConsumeContext<DraftsPrepared> context)
    {
        var (entry, contribution, board, restates) = context.Message;

        // A publication service that is being rebuilt does not yet know that anything was published.
        await using var session = store.QuerySession();
        var known = await session.LoadAsync<ManagerResultsRow>(entry.Number, context.CancellationToken);
        await KeepAsync(
            context,
            new ManagerResultsRow(entry.Number, contribution, restates || known is { Restates: true }),
            board
        );
    }

    public Task Consume(ConsumeContext<ReleaseApproved> context) =>
        KeepAsync(
            context,
            new ReleaseRow(context.Message.Release.Sequence, context.Message.Release),
            context.Message.Board
        );

    private static EntryRow RowOf(JournalEntry entry) => new(entry.Number, entry.Manager, entry);

    private static ValidationResultsRow RowOf(IValidationEvent outcome) =>
        new(outcome.Entry.Number, outcome.Result.Verdicts);

    private async Task KeepAsync<TRow>(ConsumeContext context, TRow row, PendingDrafts? board = null)
        where TRow : notnull
    {
        await using var session = store.LightweightSession();
        session.Store(row);
        if (board is not null)
        {
            session.Store(new PendingDraftsRow(board.Revision, board));
            session.DeleteWhere<PendingDraftsRow>(older => older.Id < board.Revision);
        }
        await session.SaveChangesAsync(context.CancellationToken);
    }
}
