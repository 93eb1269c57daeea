using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

internal sealed class RecalculationConsumer(StreamRepository<RecalculationState> streams) : IConsumer<DraftsPrepared>
{
    public async Task Consume(ConsumeContext<DraftsPrepared> context)
    {
        var outcome = context.Message;
        if (!RecalculationState.IsStartedBy(outcome.Entry))
            return;

        await using var stream = await streams.OpenAsync(
            RecalculationState.StreamOf(outcome.Entry.Number),
            context.CancellationToken
        );
        if (stream.State.Running)
            stream.Append(new RecalculationConcluded(outcome.Restates ? outcome.Board.Drafts[0].Id : null));
        await stream.SaveAsync(context.CancellationToken);
    }
}
