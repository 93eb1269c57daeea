using MassTransit;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Records the end of a recalculation once the publication service has prepared drafts for its entry.
/// </summary>
internal sealed class RecalculationConsumer(StreamRepository<RecalculationState> streams) : IConsumer<DraftsPrepared>
{
    public async Task Consume(ConsumeContext<DraftsPrepared> context)
    {
        var prepared = context.Message;
        if (!RecalculationState.IsStartedBy(prepared.Entry))
            return;

        await using var stream = await streams.OpenAsync(
            RecalculationState.StreamOf(prepared.Entry.Number),
            context.CancellationToken
        );
        if (stream.State.Running)
            stream.Append(new RecalculationConcluded(prepared.Restates ? prepared.Board.Drafts[0].Id : null));
        await stream.SaveAsync(context.CancellationToken);
    }
}
