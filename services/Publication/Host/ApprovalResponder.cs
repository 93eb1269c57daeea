using System.Diagnostics.Metrics;
using MassTransit;
using Mpi.Hosting;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Publication.Host;

/// <summary>Handles a request to approve a draft, and replies with the release or the reason for refusal.</summary>
internal sealed class ApprovalResponder(StreamRepository<PublicationState> streams, BlobStore blobs, TimeProvider clock)
    : IConsumer<ApproveDraft>
{
    private static readonly Counter<long> Releases = Telemetry.Meter.CreateCounter<long>(
        "mpi.releases",
        description: "Releases approved"
    );

    public async Task Consume(ConsumeContext<ApproveDraft> context)
    {
        await using var stream = await streams.OpenAsync(PublicationService.Stream, context.CancellationToken);
        var decision = Approval.Decide(stream.State, context.Message, clock.GetUtcNow(), blobs);
        if (decision.Value is not { } approval)
        {
            await context.RespondWithResultAsync<Release>(decision.ToRefusal());
            return;
        }

        stream.Append(approval);
        await stream.SaveAsync(context.CancellationToken);
        Releases.Add(1);
        await context.RespondWithResultAsync<Release>(approval.Release);
    }
}
