using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>Tells Ingestion the current results, against which it checks a decision before recording it.</summary>
internal sealed class ResultsResponder(StreamRepository<PublicationState> streams, BlobStore blobs)
    : IConsumer<ReadResults>
{
    public async Task Consume(ConsumeContext<ReadResults> context)
    {
        var state = await streams.ReadAsync(PublicationService.Stream, context.CancellationToken);
        await context.RespondWithResultAsync<CurrentResults>(state.ResultsFor(context.Message.Manager, blobs));
    }
}
